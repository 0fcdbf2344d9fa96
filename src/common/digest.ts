import { hash } from "node:crypto";

export const digest = (text: string, length = 20): string => hash("sha256", text).slice(0, length);
