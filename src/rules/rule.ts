/** A rule of a tag config, compiled. */

export const RULE_SERVICES = ["ncml", "iso", "wms", "dap4", "wcs", "catalog"] as const;
export type RuleService = (typeof RULE_SERVICES)[number];

/** The root element of each service's document. */
export const SERVICE_BY_ROOT = new Map<string, RuleService>([
  ["netcdf", "ncml"],
  ["MI_Metadata", "iso"],
  ["MD_Metadata", "iso"],
  ["WMS_Capabilities", "wms"],
  ["WMT_MS_Capabilities", "wms"],
  ["Dataset", "dap4"],
  ["WCS_Capabilities", "wcs"],
  ["catalog", "catalog"],
]);

/** One child step of a path. With no namespace it matches any. */
export interface PathStep {
  name: string;
  namespace?: string;
  /** Attributes that must have that value; null ones must exist, and are what a last step reads. */
  attributes: [name: string, value: string | null][];
}

export interface Named {
  /** `group.variable`, which no other rule has. */
  label: string;
  variable: string;
  /** The Item property that the variable fills. */
  property?: string;
}

export type Rule = Named &
  (
    | { mode: "constant"; value: unknown }
    | { mode: "check"; service: RuleService; path: PathStep[]; value: unknown }
    | { mode: "get"; service: RuleService; path: PathStep[]; anchors?: PathStep[] }
  );
