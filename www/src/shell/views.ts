import type { ComponentType } from "preact";
import { lazy } from "../components/lazy.tsx";
import { Lab } from "../lab/Lab.tsx";

export interface View {
  /** The value of `view` in a link. */
  name: string;
  title: string;
  Component: ComponentType;
  /** Its own keys in a link, beside the solver's settings. */
  keys?: string[];
}

/** In the order of the navigation. The first is shown where a link names none. */
export const VIEWS: View[] = [
  { name: "lab", title: "Lab", Component: Lab, keys: ["field", "controls"] },
  {
    name: "lessons",
    title: "Lessons",
    Component: lazy(() => import("../lessons/Lessons.tsx"), "The lessons"),
    keys: ["lesson", "figure"],
  },
  {
    name: "inside",
    title: "Inside",
    Component: lazy(() => import("../inside/Inside.tsx"), "The inside of the cycle"),
    keys: ["part", "at", "sweep", "patch", "error", "sweeps", "controls"],
  },
  { name: "gallery", title: "Gallery", Component: lazy(() => import("../gallery/Gallery.tsx"), "The gallery") },
  {
    name: "studies",
    title: "Studies",
    Component: lazy(() => import("../studies/Studies.tsx"), "The Studies view"),
    keys: ["study", "harmonic", "true-residual"],
  },
  {
    name: "race",
    title: "Race",
    Component: lazy(() => import("../race/Race.tsx"), "The Race view"),
    keys: ["methods", "by", "outer"],
  },
  { name: "speed", title: "Speed", Component: lazy(() => import("../speed/Speed.tsx"), "The Speed view") },
];
