import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Listing } from '../lists/listing.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { valueText } from '../ui/value.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { useLive } from '../workspace/live.ts';
import type { ViewProps } from '../workspace/route.ts';
import { Item } from './item.tsx';

/** Each open value is a request, so only a list this short opens its settings unasked. */
const SHORT_LIST = 12;

interface ValueProps {
  readonly path: string;
  readonly type: string;
  readonly name: string;
}

function Value({ path, type, name }: ValueProps): VNode {
  const { effective } = useWorkspace().client.objectAt(path);
  const loaded = useLive(path, async () => (await effective.get(type, name)) ?? null);
  return (
    <Await loaded={loaded}>{(found) => <pre>{found ? valueText(found) : 'It has no value any more.'}</pre>}</Await>
  );
}

function FoldedValue({ startsOpen, ...address }: ValueProps & { startsOpen: boolean }): VNode {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Value</summary>
      {isOpen && <Value {...address} />}
    </details>
  );
}

export function Effective({ place }: ViewProps): VNode {
  const { client, model } = useWorkspace();
  const loaded = useLive(place.path, () => client.objectAt(place.path).effective.summaries().list());
  const empty = (
    <Empty title="Nothing applies here">Neither you nor an admin has set anything on {place.name} or above it.</Empty>
  );
  return (
    <Await loaded={loaded}>
      {(all) => (
        <>
          <p class="muted small">
            What an application gets for you here: the defaults and then your own values, each from the root down. Later
            sources win.
          </p>
          <Listing all={all} empty={empty}>
            {({ type, name, sources }) => (
              <Item
                preference={{ type, name }}
                facts={sources.map(({ id, kind, group, object }) => (
                  <span key={id} class={`chip ${kind === 'own' ? 'accent' : ''}`}>
                    {kind === 'own' ? 'yours' : `default for ${group ?? 'everyone'}`} on{' '}
                    {model.parse(object)?.name ?? object}
                  </span>
                ))}
              >
                <FoldedValue
                  path={place.path}
                  type={type}
                  name={name}
                  startsOpen={all.length <= SHORT_LIST && type !== 'query' && type !== 'dashboard'}
                />
              </Item>
            )}
          </Listing>
        </>
      )}
    </Await>
  );
}
