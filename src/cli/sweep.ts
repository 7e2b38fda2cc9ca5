// `sweep`: many variants of a model, a row for each.
import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "../deps/commander.ts";
import { notesOf } from "../model/machine.ts";
import { channelsOf } from "../model/channels.ts";
import { counted } from "../model/wording.ts";
import { Cases, type Row } from "../sweep/cases.ts";
import { Journal } from "../sweep/journal.ts";
import { sweepHere } from "../sweep/pool.ts";
import { countOf, idOf, studyIn } from "../sweep/study.ts";
import { sweepPlot } from "../sweep/sweep_plot.ts";
import { loadSubject, withMarchFlags } from "./march_options.ts";
import { collect, collectNames, numberOf, warn } from "./options.ts";
import { fileOutput } from "./output.ts";
import { Progress } from "./progress.ts";
import { summarise, writeRows } from "./sweep_results.ts";
import { studyOf, type SweepFlags } from "./sweep_study.ts";
import { queueAddress, threadsOf, withQueueFlags } from "./worker.ts";

function readShard(text: string): [number, number] {
  const [which, of] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (which >= 1 && which <= of) return [which, of];
  throw new InvalidArgumentError("Write I/N, with I from 1 to N, as in 3/8.");
}

async function sweep(path: string, flags: SweepFlags): Promise<void> {
  const subject = await loadSubject(path, flags),
    { machine, scenario, files } = subject,
    threads = threadsOf(flags);
  const json = studyOf(path, subject, flags),
    study = studyIn(json),
    columns = new Cases(study).columns(),
    count = countOf(study);
  const [which, of] = flags.shard ?? [1, 1], part = flags.shard ? `${which}-of-${of}` : "all";
  const ending = extname(flags.out),
    stem = flags.out.slice(0, flags.out.length - ending.length),
    out = flags.shard ? `${stem}-${part}${ending}` : flags.out;
  const output = fileOutput(out, files),
    plot = flags.plot === undefined ? undefined : fileOutput(flags.plot, files, "--plot");
  const journal = new Journal(`${stem}.sweep`, part, { id: idOf(json), count }, flags.force);
  notesOf(machine).forEach(warn);

  const own = [...Array(count).keys()].filter((index) => index % of === which - 1),
    indices = own.filter((index) => !journal.rows.has(index));
  const began = performance.now(),
    resumed = own.length - indices.length,
    progress = new Progress(resumed / own.length),
    others = journal.rows.size - resumed;
  const keep = (rows: Row[]): void => {
    journal.add(rows);
    progress.show(
      (journal.rows.size - others) / own.length,
      `${journal.rows.size - others} of ${counted(own.length, "case")}`,
    );
  };
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => {
      const message = `The sweep was stopped after ${journal.rows.size - others} of ${
        counted(own.length, "case")
      }. The same command goes on from there.`;
      progress.clear();
      if (flags.json) console.log(JSON.stringify({ ok: false, error: { message } }));
      console.error(message);
      Deno.exit(1);
    });
  }
  if (flags.queue === undefined) await sweepHere(json, indices, threads, keep);
  else if (indices.length > 0) {
    await (await import("../sweep/queue.ts")).sweepOnQueue({
      address: queueAddress(flags),
      study: json,
      // Two sweeps that differ only in where they write must not take each other's rows.
      part: idOf(`${Deno.realPathSync(`${stem}.sweep`)} ${part}`),
      indices,
      keep,
      warn,
    });
  }
  progress.clear();
  journal.close();

  const rows = own.map((index) => journal.rows.get(index)!),
    unit = channelsOf(machine).find(({ name }) => name === study.channels[0])?.unit;
  writeRows(output, study, columns, rows);
  plot?.write(sweepPlot(scenario?.name ?? machine.name, study, columns, rows, unit ?? ""));
  plot?.close();
  summarise(study, rows, {
    resumed,
    files: [out, ...flags.plot ? [flags.plot] : []],
    wallSeconds: (performance.now() - began) / 1000,
  }, flags.json);
}

export function addSweep(program: Command): void {
  const command = program.command("sweep")
    .description("try a grid or a random sample of a model's variants, with a row for each")
    .argument("<MODEL>", "a model file, a rotor saved by ROSS, or a scenario")
    .requiredOption(
      "--vary <NAME=VALUES>",
      "FROM:TO:COUNT[:log] or A,B,C; may be repeated",
      collect,
    )
    .requiredOption(
      "--out <FILE.csv>",
      "the rows; those found so far are kept in the folder FILE.sweep",
    )
    .option("--plot <FILE.svg>", "a bifurcation diagram, or a map over the first two values")
    .option("--random <N>", "draw this many cases, from ranges FROM:TO[:log]", numberOf())
    .option("--seed <N>", "for those (default: 0)", numberOf())
    .addOption(
      new Option("--measure <WHAT>", "for each case of a model (default: check)").choices([
        "check",
        "modes",
      ]),
    )
    .option(
      "--channels <A,B>",
      "whose peak-to-peak; the first is plotted (default: all that move)",
      collectNames,
    )
    .option("--duration <S>", "the longest march of a case, as in check", numberOf("time"))
    .option("--shard <I/N>", "only every N-th case, from the I-th", readShard)
    .option("--force", "throw away the kept rows of another sweep");
  withMarchFlags(withQueueFlags(command, "have workers on this queue do the cases"))
    .addHelpText(
      "after",
      "\nExample:\n  whirl sweep fixtures/demo.toml --vary main.rpm=6000:9000:7 --out rows.csv --plot rows.svg",
    )
    .action(sweep);
}
