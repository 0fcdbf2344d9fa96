import type { Plugin } from "tds2stac";

const textsOf = (value: unknown): string[] =>
  [value].flat().map((entry) => (typeof entry === "string" ? entry.trim() : ""));

/**
 * Fills the contacts extension from the rule variables `contact_name`, `contact_organization`, `contact_position`,
 * `contact_email`, `contact_phone` and `contact_role`. Lists that line up give several contacts.
 */
export default function contacts({ prefix = "contact_" }: { prefix?: string } = {}): Plugin {
  return {
    name: "contacts",
    item({ properties }, { variables, warn }) {
      const column = (field: string): string[] => textsOf(variables[prefix + field]);
      const count = Math.max(column("name").length, column("organization").length);
      const found = Array.from({ length: count }, (_, index) => {
        const cell = (field: string): string | undefined => column(field)[index] || undefined;
        const checked = (value: string | undefined, form: RegExp, what: string): { value: string }[] | undefined => {
          if (value && !form.test(value)) warn(`"${value}" is not ${what}, and was left out.`);
          return value && form.test(value) ? [{ value }] : undefined;
        };
        const role = cell("role");
        return {
          name: cell("name"),
          organization: cell("organization"),
          position: cell("position"),
          emails: checked(
            cell("email"),
            /^[\w+-]+(\.[\w+-]+)*@[a-z0-9]+([.-][a-z0-9]+)*\.[a-z]{2,}$/i,
            "an e-mail address",
          ),
          phones: checked(
            cell("phone")?.replace(/[\s()./-]/g, ""),
            /^\+[1-9]\d{3,14}$/,
            "a phone number with its country code",
          ),
          roles: role ? [role] : undefined,
        };
      }).filter(({ name, organization }) => name ?? organization);
      if (found.length > 0) properties["contacts"] = found;
    },
  };
}
