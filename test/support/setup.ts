/** Test files share a process, so one file's spies and environment must not reach the next. */
import { afterAll, vi } from "vitest";

afterAll(() => void vi.restoreAllMocks().unstubAllEnvs().unstubAllGlobals().useRealTimers());
