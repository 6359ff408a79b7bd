import { INDEXING_EDITION } from '../shared/features/across/sets-in-reach.ts';
import { hasVersions } from '../shared/features/history/items.ts';
import { LAST_REPLACEMENT, LIMIT_HISTORY, SWEEP_HISTORY, VALUES_IN_HISTORY } from '../shared/features/history/sweep.ts';
import { SWEEP_CONNECTIONS } from '../shared/features/live/sweep.ts';
import { SWEEP_PLACES } from '../shared/features/objects/sweep.ts';
import { restoreHints, sweepHints } from '../shared/features/preferences/hint-upkeep.ts';
import { dropSpentSet, finishLeftMove, sweepSets, VALUES_IN_SET } from '../shared/features/preferences/sweep.ts';
import { purgeOrphans } from '../shared/features/purge/triggers.ts';
import { SWEEP_FORWARDS } from '../shared/features/references/sweep-forwards.ts';
import { CHECK_REFERENCES } from '../shared/features/references/upkeep.ts';
import { AUDIENCE_LINKS } from '../shared/features/sharing/audience-links.ts';
import { SWEEP_PERIODS } from '../shared/features/statistics/sweep.ts';
import { sweepValues } from '../shared/features/values/remove.ts';
import type { Runtime } from '../shared/platform/runtime/runtime.ts';
import type { SweepHandler } from '../shared/platform/stream/sweep-handler.ts';
import { sweepHandler } from '../shared/platform/stream/sweep-handler.ts';
import { sweepTasks } from '../shared/platform/stream/tasks.ts';
import { HINTS } from './lists/hints.ts';
import { SWEEP_SCHEDULE } from './lists/manifest.ts';
import { FINISH_MOVE } from './lists/moves.ts';
import { PURGE_TASK, TASKS } from './lists/tasks.ts';

export function start(runtime: Runtime): SweepHandler {
  return sweepHandler(runtime, {
    edition: INDEXING_EDITION,
    restHours: SWEEP_SCHEDULE.restHours,
    screen: purgeOrphans(PURGE_TASK),
    // History first, since an empty set stays while it has any; hints after sets, since mending can make them stale.
    sweepers: [
      SWEEP_HISTORY,
      sweepSets([
        finishLeftMove(FINISH_MOVE),
        dropSpentSet(hasVersions),
        // Before mending, whose failure must not leave a share out of the index.
        restoreHints([AUDIENCE_LINKS]),
        CHECK_REFERENCES,
        restoreHints(HINTS.filter((kind) => kind !== AUDIENCE_LINKS)),
        LIMIT_HISTORY,
      ]),
      sweepHints(HINTS),
      sweepValues([VALUES_IN_SET, VALUES_IN_HISTORY], LAST_REPLACEMENT),
      SWEEP_FORWARDS,
      SWEEP_PLACES,
      SWEEP_CONNECTIONS,
      ...SWEEP_PERIODS,
      sweepTasks(TASKS),
    ],
  });
}
