import { findAxes, type Axes } from "../cf/axes.js";
import { layoutOf, type Layout } from "../cf/layout.js";
import type { Attributes, Variable } from "../cf/variable.js";
import type { Reading } from "./reading.js";

/** A dataset's variables, with CF's rules applied to them. */
export interface Header {
  attributes: Attributes;
  variables: Variable[];
  axes: Axes;
  layout?: Layout;
}

export function headerOf({ attributes, variables }: Reading): Header {
  const axes = findAxes(variables);
  return { attributes, variables, axes, layout: layoutOf(axes, variables, attributes) };
}

export const isProjected = ({ axes }: Header): boolean => Boolean(axes.x && axes.y && axes.mapping);
