export interface Task {
  id: number;
  title: string;
  status: string;
  points: number;
}

const VERBS = ['Fix', 'Review', 'Plan', 'Document', 'Test'];
const TOPICS = ['the export', 'the login page', 'the release', 'the search', 'the invoices', 'the backups', 'the menu'];
const STATUSES = ['open', 'started', 'done'];

export const TASKS: Task[] = Array.from({ length: 200 }, (_, index) => ({
  id: index + 1,
  title: `${VERBS[index % VERBS.length]} ${TOPICS[index % TOPICS.length]}`,
  status: STATUSES[index % STATUSES.length],
  points: 1 + ((index * 5) % 13),
}));
