// The slow values and the timing, in Prometheus's text format.
import { ALARM_LEVELS } from "../runs/alarms.ts";
import type { SlowValues, Vibration } from "./monitor.ts";
import type { Margin, Percentiles, Status } from "./protocol.ts";

/** A value that is null is left out. */
type Sample = readonly [value: number | boolean | null, labels?: Readonly<Record<string, string>>];

function family(name: string, help: string, samples: readonly Sample[]): string[] {
  const escaped = (text: string): string => text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
  return [
    `# HELP whirl_${name} ${help}`,
    `# TYPE whirl_${name} ${name.endsWith("_total") ? "counter" : "gauge"}`,
    ...samples.filter(([value]) => value !== null).map(([value, labels]) => {
      const pairs = Object.entries(labels ?? {}).map(([key, text]) => `${key}="${escaped(text)}"`);
      return `whirl_${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${Number(value)}`;
    }),
  ];
}

export function metricsOf(
  values: SlowValues,
  status: Status,
  clients: number,
  margin?: Margin,
): string {
  const { rotors, places } = values;
  const alarms = {
    ...Object.fromEntries(places.map(({ name, alarm }) => [name, alarm])),
    ...values.alarms,
  };
  const spread = (times: Percentiles): Sample[] =>
    Object.entries(times).map(([statistic, us]) => [us / 1e6, { statistic }]);
  const vibration = (key: keyof Vibration): Sample[] =>
    places.flatMap((each) =>
      (["x", "y"] as const).map((axis): Sample => [each[axis][key], { place: each.name, axis }])
    );
  return [
    family("steps_total", "Steps marched.", [[values.step]]),
    family("overruns_total", "Batches that ended after the next was due.", [[status.overruns]]),
    family("split_steps_total", "Steps redone in shorter ones.", [[status.splitSteps]]),
    family("unconverged_steps_total", "Steps whose forces did not converge.", [[
      status.unconvergedSteps,
    ]]),
    family("wall_steps_total", "Steps in which a journal touched its wall.", [[status.wallSteps]]),
    family("input_timeouts_total", "Times that inputs fell to their safe values.", [[
      status.timeouts,
    ]]),
    family(
      "step_seconds",
      "The time that a step took, over the last second.",
      spread(status.stepMicroseconds),
    ),
    family(
      "lateness_seconds",
      "How late a batch began, over the last second.",
      spread(status.lateMicroseconds),
    ),
    family("clients", "Clients of the stream.", [[clients]]),
    family("paused", "Whether the march is paused.", [[values.paused]]),
    family("controlled", "Whether a client has control.", [[values.controlled]]),
    family("warnings", "Reasons to doubt the run.", [[values.warnings]]),
    family("verdict", "The last check's verdict, as a label.", [[1, { verdict: values.verdict }]]),
    family(
      "equilibrium",
      "Whether the balanced machine is stable at its speed, as a label.",
      margin ? [[1, { state: margin.state }]] : [],
    ),
    family("onset_rpm", "The threshold of instability, if one is known.", [[
      margin?.onsetRpm ?? null,
    ]]),
    family("onset_margin_ratio", "1 less the speed over that.", [[margin?.margin ?? null]]),
    family("speed_rpm", "A rotor's speed.", rotors.map(({ name, rpm }) => [rpm, { rotor: name }])),
    family(
      "overall_peak_to_peak_meters",
      "Displacement at all frequencies.",
      vibration("overallPeakToPeak"),
    ),
    family("one_x_peak_to_peak_meters", "Displacement at the speed.", vibration("oneXPeakToPeak")),
    family("one_x_lag_degrees", "Its lag from the angle 0.", vibration("oneXLagDeg")),
    family(
      "alarm_level",
      "0 is normal, 1 alert and 2 danger.",
      Object.entries(alarms).map(([place, level]) => [ALARM_LEVELS.indexOf(level), { place }]),
    ),
    family("resident_memory_bytes", "The process's memory.", [[Deno.memoryUsage().rss]]),
  ].flat().join("\n");
}
