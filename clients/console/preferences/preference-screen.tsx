import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Preference } from '../../client/index.ts';
import { toText } from '../base/json.ts';
import { Dashboard } from '../results/dashboard.tsx';
import { QueryClauses, QueryRows } from '../results/query.tsx';
import { Button } from '../ui/button.tsx';
import { Description } from '../ui/description.tsx';
import { Scroll } from '../ui/scroll.tsx';
import { Await } from '../ui/states.tsx';
import { valueText } from '../ui/value.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { Heading } from '../workspace/heading.tsx';
import { useLive } from '../workspace/live.ts';
import type { Place } from '../workspace/model.ts';
import type { ViewProps } from '../workspace/route.ts';
import { linkTo } from '../workspace/route.ts';
import { Actions } from './actions.tsx';
import { History } from './history.tsx';
import { Facts } from './item.tsx';

export function Missing({ place }: { place: Place }): VNode {
  return (
    <>
      <Heading title="This preference is not here" />
      <p>
        It has been deleted, or you don’t have access to it. Go back to <a href={linkTo(place.path)}>{place.name}</a>.
      </p>
    </>
  );
}

export function PreferenceScreen({ place, route: { id = '' } }: ViewProps): VNode {
  const { preferences, visible } = useWorkspace().client.objectAt(place.path);
  // One's own first: that needs no groups, and a token may only point to those.
  const loaded = useLive(place.path, async () => {
    return (await preferences.getById(id, { expand: true })) ?? (await visible.getById(id, { expand: true })) ?? null;
  });
  return (
    <Await loaded={loaded}>
      {(found) => (found ? <Shown place={place} preference={found} /> : <Missing place={place} />)}
    </Await>
  );
}

function Shown({ place, preference }: { place: Place; preference: Preference }): VNode {
  const { caller, model, refresh } = useWorkspace();
  const [showsHistory, setShowsHistory] = useState(false);
  const { type, name, description, value } = preference;
  const isMine = preference.owner === caller.user;
  return (
    <>
      <Heading title={name} kind={type} trail={[...model.ancestorsOf(place), place]}>
        {(type === 'query' || type === 'dashboard') && (
          <Button icon="run" onClick={() => refresh()}>
            Run again
          </Button>
        )}
        <Actions preference={{ ...preference, object: place.path }} />
      </Heading>
      <div class="row muted small">
        {description && <Description text={description} />}
        <Facts preference={preference} />
      </div>
      {isMine && (
        <details onToggle={(event) => setShowsHistory(event.currentTarget.open)}>
          <summary>Earlier versions</summary>
          {showsHistory && <History place={place} preference={preference} />}
        </details>
      )}
      {type === 'dashboard' ? (
        <Dashboard place={place} dashboard={preference} />
      ) : type === 'query' ? (
        <>
          <QueryClauses query={value} />
          <section class="card stack tight" aria-label="Results">
            <QueryRows key={toText(value)} place={place} query={value} />
          </section>
        </>
      ) : (
        <div class="card">
          <Scroll label="Value" tall>
            <pre>{valueText(preference)}</pre>
          </Scroll>
        </div>
      )}
    </>
  );
}
