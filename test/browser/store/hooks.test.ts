import { expect, it } from 'vitest';
import { describeInBrowser } from '../browser.ts';
import { render, text } from './react.ts';
import { OWN_LOOK, useSite, watchLook } from './tabs.ts';

const rig = useSite();

/** A grid that reports its layout as it mounts, with one column that it has added itself. */
const GRID = `function Grid({ layout, onLayout }) {
    useEffect(() => onLayout({ ...layout, columns: [...new Set([...layout.columns, 'id'])] }), []);
    return JSON.stringify(layout);
  }
  function App() {
    const [layout, setLayout] = usePreference('broker', 'X-ui', 'look', { initial: { columns: ['name'], pageSize: 10 } });
    return <Grid layout={layout} onLayout={setLayout} />;
  }`;
const SAVED = { columns: ['id', 'age'], pageSize: 50 };

describeInBrowser('the hooks', ({ newPage }) => {
  it.each([
    ['before the first load', false],
    ['while the page hydrates', true],
  ])('keep the saved layout from a grid that reports its own %s', async (_, hydrates) => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: SAVED });
    if (hydrates) await (await watchLook(await browser.openTab(alice.token))).close();
    const page = await render(browser, alice.token, GRID, { hydrates });
    await expect.poll(() => page.evaluate(() => conflicts.at(-1)?.reason)).toBe('placeholder');
    await page.evaluate(() => store.flush());
    await text(page).toBe(JSON.stringify(SAVED));
    expect(await alice.stored()).toEqual(SAVED);
  });

  it('give `initial` and ignore `set` until the name and the object are known', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    const page = await render(
      browser,
      alice.token,
      `function App() {
        const [[object, name], setAddress] = useState([null, undefined]);
        const [look, setLook, { loaded }] = usePreference('broker', 'X-ui', name, { initial: { mode: 'light' } });
        const list = usePreferenceList(object, 'X-ui');
        Object.assign(window, { setAddress, setLook });
        return [look.mode, loaded, list.value.length].join();
      }`,
    );
    await text(page).toBe('light,false,0');
    await page.evaluate(() => setLook({ mode: 'sepia' }) ?? store.flush());
    expect(browser.network.requests).toEqual([]);
    await page.evaluate(() => setAddress(['broker', 'look']));
    await text(page).toBe('dark,true,1');
  });

  it('read once, and keep one setter, however often an inline `initial` changes', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const page = await render(
      browser,
      alice.token,
      `window.setters = new Set();
      function App() {
        const [turn, setTurn] = useState(0);
        const [value, set, { status }] = usePreference('broker', 'X-ui', 'look', { initial: { at: Math.random(), turn } });
        useEffect(() => void setters.add(set));
        useEffect(() => void (status === 'ready' && turn < 20 && setTimeout(setTurn, 5, turn + 1)), [turn, status]);
        return value.turn;
      }`,
    );
    await text(page).toBe('20');
    expect(browser.network.requests.map(({ method }) => method)).toEqual(['OPTIONS', 'POST']);
    expect(await page.evaluate(() => setters.size)).toBe(1);
  });
});
