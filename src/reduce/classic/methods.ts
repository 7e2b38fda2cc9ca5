// The methods for one mode's backbone, other than the manifold solver, by their names.
import { geodesicBackbone } from "./geodesic.ts";
import type { ClassicMethod } from "./method.ts";
import { numericalBackbone } from "./numerical_manifold.ts";
import { thirdOrderBackbone } from "./third_order.ts";

export const CLASSIC_METHODS: Readonly<
  Record<"third-order" | "numerical" | "geodesic", ClassicMethod>
> = {
  "third-order": thirdOrderBackbone,
  numerical: numericalBackbone,
  geodesic: geodesicBackbone,
};
