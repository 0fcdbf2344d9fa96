import { commaList, option, text, whole, withDefault, type SettingsOf } from "../options/kinds.js";

const PORT = {
  ...whole(0),
  schema: { type: "integer", minimum: 0, maximum: 65_535 },
  expects: "a whole number from 0 to 65535",
};

export const SERVE_OPTIONS = {
  port: withDefault(PORT, 8080, "port to listen on; 0 takes any free one"),
  host: withDefault(text("ADDRESS"), "127.0.0.1", "address to listen on; 0.0.0.0 lets other machines in"),
  allowHost: option(commaList(text("HOST")), "also answer requests that call the server by this name"),
};

export type ServeSettings = SettingsOf<typeof SERVE_OPTIONS>;
