import { option, SWITCH, text } from "../options/kinds.js";

export const STATUS_OPTIONS = {
  csv: option(SWITCH, "print a row for each file and fault, to send to producers"),
  stale: option(text("AGE"), "exit with 3 if a Collection has no file newer than this, such as 2d"),
};
