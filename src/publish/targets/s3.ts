/** The tree as it is, in an S3 bucket. */
import { readFileSync } from "node:fs";
import { decodeText } from "../../common/decode.js";
import { codeOf, HarvestError, messageOf } from "../../common/errors.js";
import type { Reply } from "../../net/client.js";
import { header } from "../../net/transport.js";
import { chunksOf } from "../../tree/files.js";
import { fileUploads, type FileUpload } from "../sync/file-uploads.js";
import { succeeded } from "../clients/http.js";
import type { PublishState, Sent } from "../sync/state.js";
import type { Rejection } from "../sync/remote.js";
import { synchronise } from "../sync/sync.js";
import type { Publication, OpenTarget } from "../job.js";
import { Bucket, elementOf } from "../clients/s3-bucket.js";

/** A larger file goes in parts, so that it is never held whole. S3 takes at most 10,000 of them. */
const PART = 8 << 20;

async function putInParts(bucket: Bucket, file: string, { path, type, bytes }: FileUpload): Promise<Reply> {
  const begun = await bucket.send(path, { method: "POST", headers: { "content-type": type } }, "?uploads");
  if (!succeeded(begun)) return begun;
  const uploadQuery = `?uploadId=${encodeURIComponent(elementOf(begun, "UploadId") ?? "")}`;
  const parts: string[] = [];
  let done = false;
  try {
    for (const body of chunksOf(file, Math.max(PART, Math.ceil(bytes / 10_000)))) {
      const reply = await bucket.send(path, { method: "PUT", body }, `${uploadQuery}&partNumber=${parts.length + 1}`);
      if (!succeeded(reply)) return reply;
      parts.push(`<Part><PartNumber>${parts.length + 1}</PartNumber><ETag>${header(reply, "etag")}</ETag></Part>`);
    }
    const body = `<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`;
    const reply = await bucket.send(
      path,
      { method: "POST", headers: { "content-type": "application/xml" }, body },
      uploadQuery,
    );
    // S3 answers 200 before it has joined the parts, and says in the body if that then fails.
    done = succeeded(reply) && elementOf(reply, "Code") === undefined;
    return done || !succeeded(reply) ? reply : { ...reply, status: 500 };
  } finally {
    if (!done) await bucket.send(path, { method: "DELETE" }, uploadQuery).catch(() => undefined);
  }
}

/** A 400 or a 500 may be about this one object. Anything else would befall the next one too. */
function refusalOf(bucket: Bucket, reply: Reply): Rejection | undefined {
  if (succeeded(reply)) return undefined;
  if (![400, 413, 500].includes(reply.status) || /Token/.test(elementOf(reply, "Code") ?? ""))
    throw bucket.failure(reply);
  return { why: bucket.reason(reply) };
}

async function putObject(bucket: Bucket, file: string, upload: FileUpload): Promise<Rejection | undefined> {
  try {
    if (upload.bytes > PART && !upload.needsRecoding) return refusalOf(bucket, await putInParts(bucket, file, upload));
    const headers = { "content-type": upload.type };
    const bytes = readFileSync(file);
    const body = upload.needsRecoding ? Buffer.from(decodeText(bytes)) : bytes;
    return refusalOf(bucket, await bucket.send(upload.path, { method: "PUT", headers, body }));
  } catch (error) {
    if (error instanceof HarvestError || !/^E[A-Z]+$/.test(codeOf(error))) throw error;
    return { why: `it can no longer be read (${messageOf(error)})` };
  }
}

async function deleteObject(bucket: Bucket, { id }: Sent): Promise<Rejection | undefined> {
  const reply = await bucket.send(id, { method: "DELETE" });
  return reply.status === 404 && elementOf(reply, "Code") !== "NoSuchBucket" ? undefined : refusalOf(bucket, reply);
}

async function* uploads(bucket: Bucket, job: Publication, state: PublishState): AsyncGenerator<FileUpload> {
  // The root goes last. If it went once and is not there, the bucket was emptied and what we remember is void.
  const root = state.recall({ collection: "", id: job.tree.root });
  if (root?.hash && (await bucket.send(job.tree.root, { method: "HEAD" })).status === 404) state.doubt("");
  yield* fileUploads(job, state);
}

async function publish(bucket: Bucket, job: Publication): Promise<void> {
  await synchronise<FileUpload>(job, {
    name: bucket.name,
    batch: { count: 200, bytes: Infinity },
    // No more than can be sent: a file is read and signed when it is begun, and a signature expires.
    concurrency: job.settings.concurrency,
    uploads: (run, state) => uploads(bucket, run, state),
    put: (upload) => putObject(bucket, job.tree.file(upload.path), upload),
    remove: (gone) => deleteObject(bucket, gone),
  });
}

export const openS3: OpenTarget = async (address, settings) => {
  const bucket = new Bucket(address, settings);
  try {
    // Asking for an object that is not there tries the keys and the bucket. Keys that may only write are denied it.
    const reply = await bucket.send("tds2stac-access-check", { method: "GET", urgent: true });
    const fine = ["NoSuchKey", "AccessDenied"].includes(elementOf(reply, "Code") ?? "");
    if (!fine && !succeeded(reply)) throw bucket.failure(reply);
  } catch (error) {
    await bucket.close();
    throw error;
  }
  return { name: bucket.name, publish: (job) => publish(bucket, job), close: () => bucket.close() };
};
