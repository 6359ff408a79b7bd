import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Caller, PreferencesClient } from '../../client/index.ts';
import type { ConsoleConfig } from '../session/config.ts';
import { Changes } from '../ui/async.ts';
import { Button } from '../ui/button.tsx';
import { Chips } from '../ui/format.tsx';
import { Icon } from '../ui/icon.tsx';
import { type News, type Workspace, WorkspaceContext } from '../workspace/context.ts';
import { Model } from '../workspace/model.ts';
import { linkTo, useRoute } from '../workspace/route.ts';
import { openWatcher } from '../workspace/watcher.ts';
import { Screen } from './screen.tsx';
import { Side } from './side.tsx';
import { Toast } from './toast.tsx';

interface ShellProps {
  readonly client: PreferencesClient;
  readonly caller: Caller;
  readonly signIn: ConsoleConfig['signIn'];
  onSignOut(): void;
}

export function Shell({ client, caller, signIn, onSignOut }: ShellProps): VNode {
  const route = useRoute();
  const address = linkTo(route.path, route);
  const main = useRef<HTMLElement>(null);
  const [changes, setChanges] = useState(0);
  const [objectChanges, setObjectChanges] = useState(0);
  const [news, setNews] = useState<News>();
  const [dialog, setDialog] = useState<VNode>();
  const [isSideOpen, setSideOpen] = useState(false);
  const [watcher] = useState(() => openWatcher(client, caller.live?.url));
  const workspace = useMemo((): Workspace => {
    const tell: Workspace['tell'] = (told) => setNews(typeof told === 'string' ? { text: told } : told);
    const refresh: Workspace['refresh'] = (told) => {
      setChanges((count) => count + 1);
      if (told) tell(told);
    };
    const refreshObjects = (told: string): void => {
      setObjectChanges((count) => count + 1);
      refresh(told);
    };
    const ask: Workspace['ask'] = (dialogOf) => setDialog(dialogOf(() => setDialog(undefined)));
    const model = new Model(caller.model);
    return { client, caller, model, watcher, memory: new Map(), tell, refresh, refreshObjects, ask };
  }, [client, caller]);
  useEffect(() => watcher.close, []);

  useLayoutEffect(() => {
    history.scrollRestoration = 'manual';
    setSideOpen(false);
    setDialog(undefined);
    scrollTo(0, 0);
  }, [address]);

  // The keyboard goes to Undo once, as the dialog that led to it closes.
  const offered = useRef<News | undefined>(undefined);
  useLayoutEffect(() => {
    if (dialog || !news?.undo || offered.current === news) return;
    offered.current = news;
    document.querySelector<HTMLElement>('.toast button')?.focus();
  }, [dialog, news]);

  useLayoutEffect(() => {
    // What had the focus may have gone with the screen, the dialog or the news before.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [address, dialog, news, isSideOpen]);

  const roles = [caller.objectAdmin && 'object admin', caller.superUser && 'super user'];
  const isLocal = signIn.kind === 'dev';
  return (
    <WorkspaceContext value={workspace}>
      <Changes value={changes}>
        <div class="shell">
          <header class="top">
            <button type="button" class="button skip" onClick={() => main.current?.focus()}>
              Skip to content
            </button>
            <button
              type="button"
              class="button side-toggle"
              aria-expanded={isSideOpen}
              onClick={() => setSideOpen(!isSideOpen)}
            >
              <Icon name="menu" /> Menu
            </button>
            <a class="brand" href={linkTo('')}>
              <Icon name="sliders" /> Preferences
            </a>
            {isLocal && signIn.demo && <span class="chip warning">Sample data</span>}
            <div class="account row">
              <strong class="small">{caller.user}</strong>
              <Chips look="accent" texts={roles.filter((role) => role !== false)} />
            </div>
            <Button onClick={onSignOut}>Sign out</Button>
          </header>
          <aside class={`side ${isSideOpen ? 'open' : ''}`}>
            <Changes value={objectChanges}>
              <Side route={route} isLocal={isLocal} />
            </Changes>
          </aside>
          <main ref={main} class="stack" tabIndex={-1}>
            <Screen key={route.path} route={route} />
          </main>
        </div>
        {dialog}
        <Toast news={news} onDismiss={() => setNews(undefined)} />
      </Changes>
    </WorkspaceContext>
  );
}
