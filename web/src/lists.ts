// The lists around the chart: what the plan pays for, what moved, and what it decided.

import { group, sum } from "d3-array";
import type { Chart } from "./chart";
import { number } from "./clock";
import { item, type Loss } from "./data";
import { taskLink } from "./details";
import { button, type Child, html, longTable, menu, replace } from "./dom";
import { areCategories, type Facet, stem } from "./facets";

const NONE = "(none)";
const UNLABELLED = /^(line|constraint) \d/;

interface Grouping {
  name: string;
  of: (loss: Loss) => string;
}

/** Those that make a few groups come first. */
function groupings({ state }: Chart, facets: Facet[]): Grouping[] {
  const { losses, rules } = state.plan.data;
  const byFacet = facets.map((facet) => ({
    name: facet.name,
    of: (loss: Loss) => loss.tasks.map((task) => item(facet.of, task).join(", ")).find(Boolean) ?? NONE,
  }));
  const nameOf = (loss: Loss) => item(rules, loss.rule).name;
  const byName = {
    name: "Constraint name",
    of: (loss: Loss) =>
      UNLABELLED.test(nameOf(loss)) ? nameOf(loss).replace(/ ?[[(].*/, "") : stem(nameOf(loss)),
  };
  const columns = facets.filter((facet) => facet.isColumn).length;
  const all = [...byFacet.slice(0, columns), byName, ...byFacet.slice(columns)];
  const sized = all.map((each) => ({
    ...each,
    groups: [...new Set(losses.map(each.of))].filter((name) => name !== NONE),
  }));
  const isTelling = ({ groups }: { groups: string[] }) =>
    2 * groups.length <= losses.length && areCategories(groups);
  return [...sized.filter(isTelling), ...sized.filter((each) => !isTelling(each))];
}

function lossTable(chart: Chart, losses: Loss[]): HTMLElement {
  const { rules } = chart.state.plan.data;
  return longTable([{ numbers: "Cost" }, "Constraint", "What happens", "Task"], losses, (loss) => {
    const [{ name, text }, [first, ...others]] = [item(rules, loss.rule), loss.tasks];
    const tasks =
      first !== undefined &&
      html("span", {}, [taskLink(chart, first), others.length > 0 && ` and ${others.length} more`]);
    const isLabelled = !UNLABELLED.test(name);
    return [
      number(loss.cost),
      html("span", { title: text }, [
        isLabelled && `${name} `,
        !(isLabelled && tasks) && html("code", { class: "faint" }, text),
      ]),
      loss.what,
      tasks,
    ];
  });
}

export function lossSection(chart: Chart, facets: Facet[]): HTMLElement {
  const { losses } = chart.state.plan.data;
  if (!losses.length) return html("p", { class: "content" }, "Nothing is given up, and nothing is late.");
  const [list, totals, ways] = [html("div", { id: "losses" }), html("div"), groupings(chart, facets)];
  const total = (way: Grouping, chosen?: string) => {
    const groups = [...group(losses, way.of)].map(([name, members]) => ({
      name,
      members,
      cost: sum(members, (loss) => loss.cost),
    }));
    const dearest = item(
      groups.sort((a, b) => b.cost - a.cost),
      0,
    ).cost;
    const choose = (name: string) => {
      total(way, name === chosen ? undefined : name);
      totals.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
    };
    const row = ({ name, members, cost }: (typeof groups)[number]): Child[] => [
      button(name, () => choose(name), { class: "link", "aria-pressed": String(name === chosen) }),
      String(members.length),
      number(cost),
      html("span", { class: "share", style: `width: ${(100 * cost) / dearest}%` }),
    ];
    const first = Math.max(7, groups.findIndex(({ name }) => name === chosen) + 1);
    replace(totals, [
      longTable([way.name, { numbers: "Count" }, { numbers: "Cost" }, "Share"], groups, row, first),
    ]);
    replace(list, [lossTable(chart, groups.find(({ name }) => name === chosen)?.members ?? losses)]);
  };
  total(item(ways, 0));
  const { label } = menu(
    "Total by",
    ways.map(({ name }) => name),
    0,
    (place) => total(item(ways, place)),
  );
  const aside = losses.length > 2 && html("div", { id: "totals" }, [label, totals]);
  return html("section", {}, [
    html("h2", {}, "What is given up or late"),
    html("div", { class: "beside" }, [list, aside]),
  ]);
}

export function moveSection(chart: Chart): Child {
  const moves = chart.state.plan.data.tasks.flatMap(({ moved }, task) => (moved ? { ...moved, task } : []));
  const table = longTable(["Task", "Was", "Is now"], moves, ({ task, from, to }) => [
    taskLink(chart, task),
    from,
    to,
  ]);
  return moves.length > 0 && html("section", { id: "moves" }, [html("h2", {}, "What moved"), table]);
}

export function choiceSection({ state }: Chart): Child {
  const { choices } = state.plan.data;
  return (
    choices.length > 0 &&
    html("section", { id: "choices" }, [
      html("h2", {}, "What was chosen"),
      longTable(["Choice", "Option"], choices, (pair) => pair),
    ])
  );
}
