// The data, with the look-ups that several parts of the page need.

import { Times } from "./clock";
import { type Data, item, type Lane, type Loss, type Step, type Task } from "./data";

export class Plan {
  readonly times: Times;
  /** By task. */
  readonly lanesOf: Lane[][];
  readonly lossesOf: Loss[][];
  /** The tasks that wait for it. */
  readonly holdsUp: number[][];
  readonly chain: Set<number>;

  constructor(readonly data: Data) {
    this.times = new Times(data.clock);
    this.lanesOf = data.tasks.map(() => []);
    this.lossesOf = data.tasks.map(() => []);
    this.holdsUp = data.tasks.map(() => []);
    this.chain = new Set(data.chain);
    for (const lane of data.lanes) {
      for (const task of new Set(lane.bars.map(([task]) => task))) item(this.lanesOf, task).push(lane);
    }
    for (const loss of data.losses) {
      // A missed limit is its first task's alone.
      for (const task of loss.kind === "given up" ? loss.tasks : loss.tasks.slice(0, 1))
        item(this.lossesOf, task).push(loss);
    }
    for (const [place, task] of data.tasks.entries()) {
      for (const other of new Set(task.waits?.map(([, other]) => other)))
        if (other !== null) item(this.holdsUp, other).push(place);
    }
  }

  task(place: number): Task {
    return item(this.data.tasks, place);
  }

  /** "late by 2h"; empty if the plan pays nothing for the task. */
  trouble(place: number): string {
    const words = item(this.lossesOf, place).map((loss) =>
      loss.kind === "given up" ? `${item(this.data.rules, loss.rule).name} given up` : loss.what,
    );
    return [...new Set(words)].join(", ");
  }

  /** Each heading and cell of the rows that made a task. */
  cells(place: number): [heading: string, cell: string][] {
    return (this.task(place).rows ?? []).flatMap(([number, row]) => {
      const { headings, rows } = item(this.data.tables, number);
      return item(rows, row).map((cell, column): [string, string] => [item(headings, column), cell]);
    });
  }
}

/** What a lane carries from each time on. */
export function loadSteps(lane: Lane): Step[] {
  const changes = new Map<number, number>();
  for (const [, amount, from, to] of lane.bars) {
    changes.set(from, (changes.get(from) ?? 0) + amount);
    changes.set(to, (changes.get(to) ?? 0) - amount);
  }
  let level = 0;
  return [...changes]
    .filter(([, change]) => change !== 0)
    .sort(([a], [b]) => a - b)
    .map(([time, change]) => {
      level += change;
      return [time, Number(level.toFixed(9))];
    });
}
