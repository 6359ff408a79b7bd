/** Tells the user what an export has left out. */
export function withheldText(count: number): string {
  const [subject, them] = count === 1 ? ['1 preference was', 'it'] : [`${count} preferences were`, 'them'];
  return `${subject} left out, because someone else last edited ${them} on an object that you have no access to. A super user can export ${them} for you.`;
}
