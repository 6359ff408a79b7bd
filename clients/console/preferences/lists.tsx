import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Listing } from '../lists/listing.tsx';
import type { Placed } from '../sharing/audience.ts';
import { useLoad } from '../ui/async.ts';
import { Button } from '../ui/button.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { Heading } from '../workspace/heading.tsx';
import { useLive, useNotices } from '../workspace/live.ts';
import { settingType } from '../workspace/model.ts';
import { linkTo, type ViewProps } from '../workspace/route.ts';
import { Actions, ActionsOnSeveral } from './actions.tsx';
import { Facts, Item } from './item.tsx';

type Row = Placed & { readonly size: number };

/** Notices are for single objects, and each subscription costs the service some writes. */
const MOST_FOLLOWED = 20;

export function Home(): VNode {
  const { client, caller, model } = useWorkspace();
  const { path } = model.root;
  const [followed, setFollowed] = useState([path]);
  const notices = useNotices(followed);
  // Under a groups overage nothing that is shared can be read.
  const owner = caller.groups ? undefined : caller.user;
  const loaded = useLoad('all', () => client.objectAt(path).all.summaries().list(undefined, { owner }), notices);
  useEffect(() => {
    const all = loaded.data?.toSorted((a, b) => b.lastUpdatedDate - a.lastUpdatedDate) ?? [];
    setFollowed([...new Set([path, ...all.map(({ object }) => object)])].slice(0, MOST_FOLLOWED));
  }, [loaded.data]);
  const empty = (
    <Empty title="Nothing saved here yet">
      What you save on any object appears here, with what others share with you.
    </Empty>
  );
  return (
    <>
      <Heading title="Home" />
      <p class="muted small">
        {caller.groups ? 'Yours and what is shared with you' : 'Your own preferences'}, on every object.
        {caller.superUser && ' To see others’ private ones, choose an object and open “Shared with me”.'}
      </p>
      <Await loaded={loaded}>
        {(all) => (
          <List all={all} empty={empty} isAcrossObjects>
            <NewButtons path={path} />
          </List>
        )}
      </Await>
    </>
  );
}

export function Mine({ place: { path, name } }: ViewProps): VNode {
  const { preferences } = useWorkspace().client.objectAt(path);
  const loaded = useLive(path, async () =>
    (await preferences.summaries().list()).map((one) => ({ ...one, object: path })),
  );
  const empty = (
    <Empty title="Nothing saved here yet">
      Save a query, a dashboard or a setting on {name}. Only you see it until you share it.
    </Empty>
  );
  return (
    <Await loaded={loaded}>
      {(all) => (
        <List all={all} empty={empty}>
          <NewButtons path={path} />
        </List>
      )}
    </Await>
  );
}

export function SharedWithMe({ place: { path, name } }: ViewProps): VNode {
  const { client, caller } = useWorkspace();
  const { visible } = client.objectAt(path);
  const loaded = useLive(path, async () => (await visible.summaries().list()).map((one) => ({ ...one, object: path })));
  const empty = (
    <Empty title="Nothing is shared with you here">
      What others share on {name} with you or your groups appears here.
    </Empty>
  );
  return (
    <Await loaded={loaded}>
      {(all) => (
        <List all={all} empty={empty}>
          {caller.superUser && <span class="muted small">As a super user you also see private preferences.</span>}
        </List>
      )}
    </Await>
  );
}

function NewButtons({ path }: { path: string }): VNode {
  const { types } = useWorkspace().caller;
  const create = (type: string): string => linkTo(path, { view: 'edit', type });
  return (
    <>
      <Button look="primary" icon="add" href={create('query')}>
        New query
      </Button>
      <Button icon="add" href={create('dashboard')}>
        New dashboard
      </Button>
      <Button icon="add" href={create(settingType(types))}>
        New setting
      </Button>
    </>
  );
}

interface ListProps {
  readonly all: readonly Row[];
  readonly empty: VNode;
  readonly isAcrossObjects?: boolean;
  /** Beside the search box. */
  readonly children: ComponentChildren;
}

function List({ all, empty, isAcrossObjects, children }: ListProps): VNode {
  const { caller, model } = useWorkspace();
  const several = {
    allows: ({ owner }: Row): boolean => owner === caller.user,
    buttons: (chosen: readonly Row[]): VNode => <ActionsOnSeveral chosen={chosen} />,
  };
  const where = (path: string): VNode => <span class="where">on {model.parse(path)?.names.join(' / ') || path}</span>;
  return (
    <Listing all={all} empty={empty} order={isAcrossObjects ? 'newest' : 'type'} tools={children} several={several}>
      {(preference, checkbox) => (
        <Item
          preference={preference}
          checkbox={checkbox}
          href={linkTo(preference.object, { view: 'preference', id: preference.id })}
          where={isAcrossObjects ? where(preference.object) : undefined}
          facts={<Facts preference={preference} inList />}
          actions={<Actions preference={preference} inList />}
        />
      )}
    </Listing>
  );
}
