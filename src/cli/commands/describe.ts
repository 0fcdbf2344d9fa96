import { HarvestError } from "../../common/errors.js";
import { isText } from "../../common/json.js";
import { describeFile } from "../../harvest/describe-file.js";
import { describeUrl } from "../../harvest/describe-url.js";
import { statusOf, type Invocation } from "./command.js";
import { requestsOf } from "./requests.js";
import { summariseProblems } from "../terminal/summary.js";
import { answerLines, verdictLines } from "../terminal/verdict.js";

export async function describeCommand(invocation: Invocation): Promise<number> {
  const {
    terminal,
    args: [url],
  } = invocation;
  const [request] = await requestsOf(invocation);
  if (!request || !isText(url)) throw new HarvestError("BAD_URL", "No dataset was given.");
  const describe = /^\s*https?:/i.test(url) ? describeUrl : describeFile;
  const { item, sources, problems } = await describe(url, request.settings);
  if (terminal.options.json) await terminal.printJson({ item, sources }, 2);
  else if (item) await terminal.printJson(item, 2);
  summariseProblems(terminal, problems);
  if (terminal.options.json) return statusOf(problems);
  // The verdict comes last, where the screen stops. Behind a pipe it would be cut off or filed away unread.
  const verdict = verdictLines(item, sources);
  await terminal.print("", ...answerLines(sources), "", ...verdict);
  if (!process.stdout.isTTY && process.stderr.isTTY) terminal.log("info", verdict);
  return statusOf(problems);
}
