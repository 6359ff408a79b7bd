import type { VNode } from 'preact';
import type { Preference } from '../../client/index.ts';
import { Listing } from '../lists/listing.tsx';
import type { Described } from '../sharing/audience.ts';
import { Button } from '../ui/button.tsx';
import { Chips, dateText } from '../ui/format.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { useLive } from '../workspace/live.ts';
import type { Place } from '../workspace/model.ts';
import type { ViewProps } from '../workspace/route.ts';
import { ageText, Compare } from './compare.tsx';
import { Item } from './item.tsx';
import { RestoreDialog } from './restore-dialog.tsx';

export function Deleted({ place }: ViewProps): VNode {
  const { client } = useWorkspace();
  const loaded = useLive(place.path, async () => {
    const { history, preferences } = client.objectAt(place.path);
    const [versions, live] = await Promise.all([history.summaries().list(), preferences.summaries().list()]);
    const seen = new Set(live.map(({ id }) => id));
    // Newest first, so the first of each id is the one that was deleted.
    return versions.filter(({ id }) => !seen.has(id) && seen.add(id));
  });
  const empty = <Empty title="Nothing to restore">You have deleted nothing on {place.name} lately.</Empty>;
  return (
    <Await loaded={loaded}>
      {(deleted) => (
        <>
          <Lag onRefresh={loaded.reload}>What you delete is kept for 30 days.</Lag>
          <Listing all={deleted} empty={empty}>
            {(version) => <Version place={place} version={version} />}
          </Listing>
        </>
      )}
    </Await>
  );
}

export function History({ place, preference }: { place: Place; preference: Preference }): VNode {
  const { client } = useWorkspace();
  const loaded = useLive(place.path, () => client.objectAt(place.path).history.list(preference.type, preference.name));
  return (
    <Await loaded={loaded}>
      {(versions) => (
        <section class="stack tight" aria-label="Earlier versions">
          <Lag onRefresh={loaded.reload}>
            {versions.length > 0 ? 'The last 20 versions are kept for 30 days.' : 'There is no earlier version.'}
          </Lag>
          {versions.length > 0 && <Compare versions={[preference, ...versions]} />}
          {versions.length > 0 && (
            <ul class="card flush">
              {versions.map((version, at) => (
                <Version key={version.revision} place={place} version={version} age={at + 1} />
              ))}
            </ul>
          )}
        </section>
      )}
    </Await>
  );
}

function Lag({ onRefresh, children }: { onRefresh(): void; children: string }): VNode {
  return (
    <div class="row spread">
      <p class="muted small">{children} A change can take a moment to appear here.</p>
      <Button onClick={onRefresh}>Refresh</Button>
    </div>
  );
}

interface VersionProps {
  readonly place: Place;
  readonly version: Described;
}

function Version({ place, version, age }: VersionProps & { age?: number }): VNode {
  const { ask } = useWorkspace();
  const restore = (): void => ask((onClose) => <RestoreDialog place={place} version={version} onClose={onClose} />);
  return (
    <Item
      preference={version}
      facts={
        <>
          {age && <span class="chip">{ageText(age)}</span>}
          <Chips look="good" texts={version.visibilityList} />
          <span>saved {dateText(version.lastUpdatedDate)}</span>
        </>
      }
      actions={
        <Button icon="restore" label={`Restore ${version.name}`} onClick={restore}>
          Restore
        </Button>
      }
    />
  );
}
