// The ways to open a dataset.
import { dap2 } from "./dap2/index.js";
import { dap4 } from "./dap4/index.js";
import { download } from "./file/index.js";
import type { Route } from "./route.js";

/** DAP comes first, because it shows what a server's NcML has changed, and the file does not. */
export const ROUTES: readonly Route[] = [dap2, dap4, download];
