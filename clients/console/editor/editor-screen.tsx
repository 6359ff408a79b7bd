import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { toText } from '../base/json.ts';
import { Missing } from '../preferences/preference-screen.tsx';
import { Await } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { useLive } from '../workspace/live.ts';
import { linkTo, type ViewProps } from '../workspace/route.ts';
import { type Draft, draftOf, keptDraft } from './draft.ts';
import { Editor } from './editor.tsx';
import { targetOf } from './target.ts';
import { firstValue } from './value-fields.tsx';

/** Edits a preference that the caller owns or may edit, or a default; or without an `id` makes one. */
export function EditorScreen({ place, route }: ViewProps): VNode {
  const workspace = useWorkspace();
  const { client, caller } = workspace;
  const { id, type = 'query' } = route;
  const target = targetOf(client, caller, place, route);
  const name = `${caller.user} ${linkTo(place.path, route)}`;
  const loaded = useLive(place.path, async (): Promise<Draft | null> => {
    if (id === undefined) {
      const text = toText(firstValue(type, workspace, place));
      return { type, name: '', description: '', text, references: {}, visibilityList: [] };
    }
    const stored = await target.read();
    return stored ? draftOf(stored) : null;
  });
  // The editor outlasts its preference's deletion, so that what was typed can still be saved.
  const last = useRef<Draft | undefined>(undefined);
  last.current = loaded.data ?? last.current ?? keptDraft(name);
  return (
    <Await loaded={loaded}>
      {(stored) =>
        last.current ? (
          <Editor place={place} route={route} target={target} name={name} initial={last.current} isGone={!stored} />
        ) : (
          <Missing place={place} />
        )
      }
    </Await>
  );
}
