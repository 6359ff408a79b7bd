'use client';

import type { ReactElement } from 'react';
import { type UseSetting, useSetting } from 'serverless-preferences-client/react';
import { z } from 'zod';
import { TASKS, type Task } from './tasks';

const MOST_RECENT = 5;
const IDS = z.array(z.number());

const useRecent = (): UseSetting<number[]> => useSetting('recent', [], { schema: IDS });

export function OpenTask({ task }: { task: Task }): ReactElement {
  const [, setRecent] = useRecent();
  // A function runs again on the newest list, so what was opened on another device stays.
  const open = (): void => setRecent((ids) => [task.id, ...ids.filter((id) => id !== task.id)].slice(0, MOST_RECENT));
  return (
    <button type="button" className="link" onClick={open}>
      {task.title}
    </button>
  );
}

export function Recent(): ReactElement {
  const [recent] = useRecent();
  return (
    <section aria-label="Recent">
      <h2>Recent</h2>
      {recent.length === 0 && <p>Choose a task’s title, and it appears here.</p>}
      <ul>
        {recent.map((id) => (
          <li key={id}>
            #{id} {TASKS.find((task) => task.id === id)?.title}
          </li>
        ))}
      </ul>
    </section>
  );
}
