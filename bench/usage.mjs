// Preloaded into a measured process, to tell its CPU time and peak memory on descriptor 3.
import { writeSync } from "node:fs";

process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  writeSync(3, `${(userCPUTime + systemCPUTime) / 1e6} ${(maxRSS * 1024) / 1e6}`);
});
