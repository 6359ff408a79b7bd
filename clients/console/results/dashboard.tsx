import type { VNode } from 'preact';
import type { JsonObject, Preference, PreferencesClient } from '../../client/index.ts';
import { isObject, ownEntry, textAt, toText } from '../base/json.ts';
import { useLoad } from '../ui/async.ts';
import { Await, Empty } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import type { Model, Place } from '../workspace/model.ts';
import { placesOf } from '../workspace/places.ts';
import { linkTo } from '../workspace/route.ts';
import { QueryRows } from './query.tsx';

const WIDGET_ROWS = 10;

export function widgetsOf({ widgets }: JsonObject): JsonObject[] {
  return Array.isArray(widgets) ? widgets.filter(isObject) : [];
}

export function Dashboard({ place, dashboard }: { place: Place; dashboard: Preference }): VNode {
  const widgets = widgetsOf(dashboard.value);
  if (widgets.length === 0)
    return <Empty title="No widgets yet">Its owner can edit it to add queries as tables and charts.</Empty>;
  if (dashboard.unexpanded) return <UnexpandedDashboard place={place} dashboard={dashboard} />;
  return (
    <div class="widgets">
      {widgets.map((widget, index) => {
        const label = textAt(widget, 'reference');
        const target = ownEntry(dashboard.referenced ?? {}, label);
        const title = textAt(widget, 'title') || (target?.name ?? label);
        // Only another query starts the widget afresh, so a reader keeps their page through any other change.
        const key = `${index} ${target?.id} ${target && toText(target.value)}`;
        return (
          <section key={key} class="card stack" aria-label={title}>
            {target ? (
              <Widget
                title={title}
                display={textAt(widget, 'display')}
                target={target}
                place={target.associatedId === dashboard.associatedId ? place : undefined}
              />
            ) : (
              <>
                <h2>{title}</h2>
                <p class="figure gone muted">
                  <strong>?</strong> This query has been deleted, or is not shared with you.
                </p>
              </>
            )}
          </section>
        );
      })}
    </div>
  );
}

/** Its queries were too large to come with it, so each is read by itself. */
function UnexpandedDashboard({ place, dashboard }: { place: Place; dashboard: Preference }): VNode {
  const { client, model } = useWorkspace();
  const loaded = useLoad(dashboard.revision, async () => {
    const homes = new Map<string, Place | undefined>([[dashboard.associatedId, place]]);
    const targets = new Map<string, Preference | undefined>();
    const shown = new Set(widgetsOf(dashboard.value).map((widget) => textAt(widget, 'reference')));
    const references = Object.entries(dashboard.references).filter(([label]) => shown.has(label));
    for (const [, { id, associatedId }] of references) {
      if (!homes.has(associatedId)) homes.set(associatedId, await findPlace(client, model, associatedId));
      const home = homes.get(associatedId);
      if (home && !targets.has(id)) targets.set(id, await client.objectAt(home.path).shared.get(id));
    }
    return Object.fromEntries(references.map(([label, { id }]) => [label, targets.get(id) ?? null]));
  });
  return (
    <Await loaded={loaded}>
      {(referenced) => <Dashboard place={place} dashboard={{ ...dashboard, referenced, unexpanded: undefined }} />}
    </Await>
  );
}

/** A reference knows its target's object only by id. */
async function findPlace(client: PreferencesClient, model: Model, id: string): Promise<Place | undefined> {
  const { root } = model;
  if ((await client.objectAt(root.path).get()).id === id) return root;
  for (const category of model.categoriesFrom(root.category).slice(1)) {
    const [place] = await placesOf(client, model, category, `id = '${id}'`);
    if (place) return place;
  }
  return undefined;
}

async function locate(client: PreferencesClient, model: Model, id: string): Promise<Place> {
  const place = await findPlace(client, model, id);
  if (!place) throw new Error('The object on which this query is saved has gone.');
  return place;
}

interface WidgetProps {
  readonly title: string;
  readonly display: string;
  readonly target: Preference;
  /** Where the target is saved, if that is known. */
  readonly place?: Place;
}

function Widget({ title, display, target, place }: WidgetProps): VNode {
  const { client, model } = useWorkspace();
  const home = useLoad(target.associatedId, async () => place ?? locate(client, model, target.associatedId));
  return (
    <>
      <h2>{home.data ? <a href={linkTo(home.data.path, { view: 'preference', id: target.id })}>{title}</a> : title}</h2>
      <Await loaded={home}>
        {(found) =>
          target.type === 'query' ? (
            <QueryRows place={found} query={target.value} display={display} pageSize={WIDGET_ROWS} />
          ) : (
            <pre>{toText(target.value)}</pre>
          )
        }
      </Await>
    </>
  );
}
