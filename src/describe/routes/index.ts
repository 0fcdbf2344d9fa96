// The ways to open a dataset.
import { dap2 } from "./dap2/index.js";
import { dap4 } from "./dap4/index.js";
import { download } from "./file/index.js";
import type { Route } from "./route.js";

export const ROUTES: readonly Route[] = [dap2, download, dap4];
