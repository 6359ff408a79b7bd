import * as cleanUp from './clean-up.ts';
import * as context from './context.ts';
import * as defaults from './defaults.ts';
import * as history from './history.ts';
import * as keyCopy from './key-copy.ts';
import * as objects from './objects.ts';
import * as preferences from './preferences.ts';
import * as references from './references.ts';
import * as refusals from './refusals.ts';
import * as settings from './settings.ts';
import * as sync from './sync.ts';
import * as teamwork from './teamwork.ts';
import * as transfer from './transfer.ts';
import * as values from './values.ts';

/**
 * A feature may export any of these. Each step is taken for all features in turn, with the tools of `play.ts`.
 * - `isIn(openapi)`: false for a release without the feature.
 * - `config`: settings that it needs.
 * - `store`: makes its items. The stream is run afterwards.
 * - `interrupt`: leaves work unfinished. The tables are recorded afterwards.
 * - `reads`: gives requests that change nothing, whose answers must stay exactly, before and after a sweep.
 * - `writes`: gives requests to send after that sweep, whose answers may differ in ids, revisions and dates.
 */
export const FEATURES = [
  objects,
  preferences,
  references,
  defaults,
  history,
  transfer,
  values,
  teamwork,
  context,
  sync,
  settings,
  keyCopy,
  cleanUp,
  refusals,
];
