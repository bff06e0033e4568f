// Times, lengths and amounts in words, and the ticks of the time axis.

import { ticks } from "d3-array";
import { utcDay, utcMonth, utcTicks, utcYear } from "d3-time";
import type { Clock, Span } from "./data";

const DAY = 86_400;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export interface Tick {
  time: number;
  label: string;
}

export function number(value: number): string {
  return String(Number(Math.abs(value) < 1 ? value.toPrecision(3) : value.toFixed(2)));
}

export function bandwidth(kbps: number): string {
  if (kbps >= 1e6) return `${number(kbps / 1e6)} Gbps`;
  return kbps >= 1e3 ? `${number(kbps / 1e3)} Mbps` : `${number(kbps)} kbps`;
}

/** Without the noise that floats add. */
function exact(value: number): string {
  return String(Number(value.toFixed(9)));
}

function hoursAndMinutes(seconds: number, digits: number): string {
  const pad = (value: number) => (value < 10 ? "0" : "") + exact(value);
  const [hours, minutes, rest] = [
    Math.floor(seconds / 3600),
    Math.floor(seconds / 60) % 60,
    Number((seconds % 60).toFixed(6)),
  ];
  return `${String(hours).padStart(digits, "0")}:${pad(minutes)}${rest ? `:${pad(rest)}` : ""}`;
}

function dayName(date: Date): string {
  return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

/** Writes times as the script does. Dates are on the origin's wall clock, wherever the reader is. */
export class Times {
  private readonly origin: number;

  constructor(private readonly clock: Clock) {
    this.origin = clock.kind === "dates" ? clock.origin : 0;
  }

  private date(time: number): Date {
    return new Date(Math.floor(this.origin + time) * 1000);
  }

  private timeOf(date: Date): number {
    return date.getTime() / 1000 - this.origin;
  }

  private timeOfDay(time: number): string {
    return hoursAndMinutes((((this.origin + time) % DAY) + DAY) % DAY, 2);
  }

  length(seconds: number): string {
    if (seconds < 0) return `-${this.length(-seconds)}`;
    if (this.clock.kind === "bare" || seconds === 0) return exact(seconds);
    const hours = this.clock.kind === "minutes" ? 0 : Math.floor(seconds / 3600);
    const [minutes, rest] = [Math.floor(seconds / 60) - 60 * hours, Number((seconds % 60).toFixed(6))];
    return (hours ? `${hours}h` : "") + (minutes ? `${minutes}min` : "") + (rest ? `${rest}s` : "");
  }

  point(time: number): string {
    if (this.clock.kind === "dates") return `${dayName(this.date(time))} ${this.timeOfDay(time)}`;
    if (this.clock.kind !== "hours" || time < 0) return this.length(time);
    return time < this.clock.days_from
      ? hoursAndMinutes(time, 1)
      : `${Math.floor(time / DAY)}d ${this.timeOfDay(time)}`;
  }

  /** A day is named once. */
  stretch([from, to]: Span): string {
    const isOneDay = this.clock.kind === "dates" && +utcDay(this.date(from)) === +utcDay(this.date(to));
    return from === to
      ? this.point(from)
      : `${this.point(from)} – ${isOneDay ? this.timeOfDay(to) : this.point(to)}`;
  }

  /** The part of a range that lies within another, with ends that are round for its length. */
  rounded([from, to]: Span, [first, last]: Span): Span {
    const step =
      this.clock.kind !== "bare" && to - from > 1800 ? 60 : 10 ** Math.floor(Math.log10((to - from) / 100));
    const round = (time: number) => Math.max(first, Math.min(last, Math.round(time / step) * step));
    return [round(from), round(to)];
  }

  /** The days that a range touches, unless they are too many for a menu. */
  days([from, to]: Span): Tick[] {
    if (!["dates", "hours"].includes(this.clock.kind) || to - from > 400 * DAY) return [];
    return utcDay.range(utcDay(this.date(from)), this.date(to)).map((date) => {
      const time = this.timeOf(date);
      return { time, label: this.clock.kind === "dates" ? dayName(date) : `Day from ${this.point(time)}` };
    });
  }

  /** About `count` round times, and over dates the days, months or years that they lie in. */
  ticks([from, to]: Span, count: number): { minor: Tick[]; major: Tick[] } {
    const { kind } = this.clock;
    const step = (to - from) / count;
    if (
      kind === "bare" ||
      step < 1 ||
      (kind === "minutes" && step > 600) ||
      (kind === "hours" && step > DAY / 2)
    ) {
      const unit = kind === "bare" || step < 1 ? 1 : kind === "minutes" ? 60 : DAY;
      const times = ticks(from / unit, to / unit, count).map((tick) => tick * unit);
      return {
        minor: times.map((time) => ({ time, label: this.point(time).replace(/d 00:00$/, "d") })),
        major: [],
      };
    }
    const dates = utcTicks(this.date(from), this.date(to), count);
    const named = (all: Date[], label: (date: Date) => string) =>
      all.map((date) => ({ time: this.timeOf(date), label: label(date) }));
    if (kind !== "dates") return { minor: named(dates, (date) => this.point(this.timeOf(date))), major: [] };
    const [first, second] = dates;
    const gap = first && second ? (+second - +first) / 1000 : step;
    const month = (date: Date) => `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
    const [interval, major, minor] =
      gap < DAY
        ? [
            utcDay,
            (date: Date) => `${dayName(date)} ${date.getUTCFullYear()}`,
            (date: Date) => this.timeOfDay(this.timeOf(date)),
          ]
        : gap < 28 * DAY
          ? [utcMonth, month, (date: Date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`]
          : [utcYear, () => "", month];
    return {
      minor: named(dates, minor),
      major: named(interval.range(interval(this.date(from)), this.date(to)), major),
    };
  }
}
