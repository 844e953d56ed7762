import type { Level } from "@logtiller/shared/levels";
import type { EvaluatorType } from "../core/components.ts";

const levelEvaluator: EvaluatorType = {
  type: "Level",
  description: "Triggers on an event at or above a level.",
  options: { threshold: { type: "level", default: "OFF", description: "The lowest level that triggers." } },
  create: ({ threshold }) => ({ triggers: (event) => event.level.value >= (threshold as Level).value }),
};

const exceptionEvaluator: EvaluatorType = {
  type: "Exception",
  description: "Triggers on an event that carries an error.",
  options: {
    exceptionType: { type: "string", description: "The error's name, such as TypeError. Any error, if left out." },
    triggerOnSubclass: {
      type: "boolean",
      default: false,
      description: "With the type Error, triggers on every kind of error.",
    },
  },
  create({ exceptionType, triggerOnSubclass }) {
    const typeName = (exceptionType as string | undefined)?.split(",")[0]?.trim();
    const name = typeName === "System.Exception" ? "Error" : typeName;
    const names = [name, name?.split(".").at(-1)];
    const anyError = !name || (name === "Error" && triggerOnSubclass === true);
    return { triggers: ({ error }) => error !== undefined && (anyError || names.includes(error.name)) };
  },
};

const timeEvaluator: EvaluatorType = {
  type: "Time",
  description: "Triggers on the first event after an interval has passed.",
  options: { interval: { type: "integer", default: 0, min: 0, description: "In seconds; 0 never triggers." } },
  create({ interval }) {
    const milliseconds = (interval as number) * 1000;
    let last = Date.now();
    return {
      triggers() {
        const now = Date.now();
        if (milliseconds === 0 || Math.abs(now - last) <= milliseconds) return false;
        last = now;
        return true;
      },
    };
  },
};

export const BUILT_IN_EVALUATORS: readonly EvaluatorType[] = [levelEvaluator, exceptionEvaluator, timeEvaluator];
