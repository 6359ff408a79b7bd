import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { bundleFunctions } from '../../infra/build/bundle-functions.ts';
import { packageRoot } from '../../infra/common/package-root.ts';
import { alternative } from './measures/alternative.ts';
import { cold } from './measures/cold.ts';
import { webConsole } from './measures/console.ts';
import { cost } from './measures/cost.ts';
import { counts } from './measures/counts.ts';
import { crowd } from './measures/crowd.ts';
import { features } from './measures/features.ts';
import { growth } from './measures/growth.ts';
import { heavy } from './measures/heavy.ts';
import { large } from './measures/large.ts';
import { mirror } from './measures/mirror.ts';
import { showing } from './measures/showing.ts';
import { sizes } from './measures/sizes.ts';
import { teamwork } from './measures/teamwork.ts';
import { warm } from './measures/warm.ts';
import { bundleNodeVersion, OFFLINE } from './rig/processes.ts';
import { report } from './rig/report.ts';

const SECTIONS = {
  cold,
  warm,
  sizes,
  counts,
  features,
  large,
  teamwork,
  heavy,
  showing,
  crowd,
  growth,
  mirror,
  alternative,
  console: webConsole,
  cost,
};

function positive(text) {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

const flags = new Command('npm run bench --')
  .description('Measures the bundles against the floor, on loopback. docs/performance.md explains each table.')
  .addOption(new Option('--only <sections...>', 'run just these').choices(Object.keys(SECTIONS)))
  .option('--samples <factor>', 'take this many times the usual samples, such as 0.2 or 3', positive, 1)
  .option('--bundles <folders...>', 'time these in place of dist/functions; cold and warm compare several')
  .option('--large', 'also put 100,000 users on one object')
  .option('--json', 'print the figures as JSON')
  .addOption(new Option('--update', 'write the tables into docs/').conflicts('bundles'))
  .parse()
  .opts();

Object.assign(process.env, OFFLINE);
if (!flags.bundles) await bundleFunctions();
const settings = {
  bundles: flags.bundles?.map((folder) => resolve(folder)) ?? [join(packageRoot(), 'dist', 'functions')],
  scaled: (samples) => Math.ceil(samples * flags.samples),
  large: flags.large,
};

const machine = { node: bundleNodeVersion(), cpu: cpus()[0]?.model, cores: cpus().length, arch: process.arch };
const data = { machine };
const blocks = {
  machine: `The bundles ran on Node ${machine.node}, on ${machine.cores} cores of ${machine.cpu} (${process.platform}, ${machine.arch}).`,
};
for (const name of flags.only ?? Object.keys(SECTIONS)) {
  const begun = performance.now();
  const section = await SECTIONS[name](settings);
  data[name] = section.data;
  Object.assign(blocks, section.blocks);
  console.error(`${name}: ${Math.round((performance.now() - begun) / 1000)} s`);
}
report({ data, blocks }, flags);
