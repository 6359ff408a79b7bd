import { expect, it } from 'vitest';
import { loadSnapshot } from '../../../clients/store/index.ts';
import { ok } from '../../support/api.ts';
import { describeInBrowser } from '../browser.ts';
import { render, text } from './react.ts';
import { hasWrites } from './site.ts';
import { holding, useSite } from './tabs.ts';

const rig = useSite();
const own = (name) => `broker/preferences/setting/${name}`;
const posts = ({ requests }) => requests.filter(({ method }) => method === 'POST');
const snapshotOf = ({ token }) => loadSnapshot({ url: rig.api.url, token });

/** Notes each value that reaches the document. */
const THEME = `window.shown = [];
  function App() {
    const [theme, setTheme, controls] = useSetting('theme', 'initial');
    useLayoutEffect(() => void (shown.at(-1) !== theme && shown.push(theme)));
    Object.assign(window, { setTheme, state: controls });
    return theme;
  }`;

describeInBrowser('useSetting', ({ newPage }) => {
  it('loads 50 settings in one request, and a change renders only the components that use it', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const numbers = Array.from({ length: 50 }, (_, number) => number);
    ok(
      await alice.put(
        'broker/preferences/setting',
        numbers.map((number) => ({ name: `s${number}`, value: { value: { number } } })),
      ),
    );
    const page = await render(
      browser,
      alice.token,
      `Object.assign(window, { rendered: new Set(), setters: {} });
      function Cell({ id, name }) {
        const [{ number }, set, { status }] = useSetting(name, { number: -1 });
        rendered.add(id);
        setters[id] ??= new Set();
        useEffect(() => void setters[id].add(set));
        return <i data-status={status}>{number} </i>;
      }
      const App = () => [...${JSON.stringify(numbers)}, 7].map((n, id) => <Cell key={id} id={id} name={'s' + n} />);`,
    );
    await text(page).toBe(`${[...numbers, 7].join(' ')} `);
    expect(posts(browser.network)).toHaveLength(1);

    const renderedBy = async (action) => {
      await page.evaluate(() => rendered.clear());
      await action();
      await expect.poll(() => page.locator('[data-status=ready]').count()).toBe(51);
      return page.evaluate(() => [...rendered]);
    };
    const changeHere = () =>
      page.evaluate(() => {
        [...setters[7]][0]({ number: 70 });
        return store.flush();
      });
    expect(await renderedBy(changeHere)).toEqual([7, 50]);
    expect(
      posts(browser.network)
        .slice(1)
        .map(({ body }) => JSON.parse(body).reads),
    ).toEqual([[]]);
    const changeElsewhere = async () => {
      ok(await alice.put(own('s3'), { value: { value: { number: 30 } } }));
      await page.evaluate(() => store.refresh());
      await text(page).toContain('2 30 4');
    };
    expect(await renderedBy(changeElsewhere)).toEqual([3]);
    expect(await page.evaluate(() => setters[7].size)).toBe(1);
  });

  it("shows the server's value and never an older cached one, and resets to the default", async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    ok(await alice.put(own('theme'), { value: { value: 'dark' } }));
    const earlier = await render(browser, alice.token, THEME);
    await text(earlier).toBe('dark');
    await earlier.close();
    ok(await alice.put(own('theme'), { value: { value: 'light' } }));
    ok(await rig.api.admin.put('broker/defaultpreferences/setting/theme?group=ops', { value: { value: 'default' } }));

    const hold = holding(() => true, 'before');
    browser.network.intercept = hold.intercept;
    const page = await render(browser, alice.token, THEME, { hydrates: true, snapshot: await snapshotOf(alice) });
    await hold.reached;
    await page.evaluate(() => state.reset());
    await text(page).toBe('default');
    hold.release();
    await page.evaluate(() => store.flush());
    expect([await page.evaluate(() => shown), await alice.stored(own('theme'))]).toEqual([
      ['light', 'default'],
      undefined,
    ]);
  });

  it('keeps the very value that it hydrated with, since a grid goes by identity', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    ok(await alice.put(own('grid'), { value: { value: { filters: ['open'] } } }));
    const app = `window.values = new Set();
      function App() {
        const [grid, , { status }] = useSetting('grid', {});
        useEffect(() => void values.add(grid));
        return status;
      }`;
    const page = await render(browser, alice.token, app, { hydrates: true, snapshot: await snapshotOf(alice) });
    await text(page).toBe('ready');
    expect(await page.evaluate(() => [...values])).toEqual([{ filters: ['open'] }]);
  });

  it("drops another user's snapshot", async () => {
    const [alice, bob, browser] = [await rig.newUser(), await rig.newUser(), await rig.newBrowser(newPage)];
    ok(await alice.put(own('theme'), { value: { value: "alice's" } }));
    ok(await bob.put(own('theme'), { value: { value: "bob's" } }));
    const page = await render(browser, bob.token, THEME, { hydrates: true, snapshot: await snapshotOf(alice) });
    await text(page).toBe("bob's");
    expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain("alice's");
  });

  it.each([
    ['before the first load', false, false],
    ['while the page hydrates', true, false],
    ['while the page hydrates from an older snapshot', true, true],
  ])('keeps the saved layout from a grid that reports the one it was given %s', async (_, hydrates, hasSnapshot) => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const grid = `function App() {
      const [layout, setLayout] = useSetting('grid', { columns: ['name'], size: 10 });
      useEffect(() => setLayout({ ...layout, isMeasured: true }), []);
      return JSON.stringify(layout);
    }`;
    ok(await alice.put(own('grid'), { value: { value: { columns: ['old'], size: 20 } } }));
    const snapshot = hasSnapshot ? await snapshotOf(alice) : undefined;
    const saved = { columns: ['age'], size: 50, filter: 'open' };
    ok(await alice.put(own('grid'), { value: { value: saved } }));
    if (hydrates) {
      const earlier = await render(browser, alice.token, `const App = () => useSetting('grid', {})[0].filter ?? '';`);
      await text(earlier).toBe('open');
      await earlier.close();
    }
    const page = await render(browser, alice.token, grid, { hydrates, snapshot });
    await expect.poll(() => alice.stored(own('grid'))).toEqual({ value: { ...saved, isMeasured: true } });
    expect(await page.evaluate(() => conflicts)).toEqual([]);
  });

  it('waits for its object, and keeps the value of an inline `initial` and schema from one rendering to the next', async () => {
    const [alice, browser, { path }] = [await rig.newUser(), await rig.newBrowser(newPage), await rig.api.register()];
    const page = await render(
      browser,
      alice.token,
      `import * as v from 'valibot';
      window.values = new Set();
      function App() {
        const [[object], setObject] = useState([undefined]);
        const schema = v.object({ from: v.pipe(v.string(), v.toDate()) });
        const [range, setRange, { status }] = useSetting('range', { from: new Date(Math.random() * 1e9) }, { object, schema });
        useEffect(() => void values.add(range));
        Object.assign(window, { setObject, setRange });
        return range.from.getUTCFullYear() + ' ' + status;
      }`,
    );
    await text(page).toBe('1970 loading');
    await page.evaluate(() => setRange({ from: new Date('2001-01-01') }));
    expect(browser.network.requests).toEqual([]);
    await page.evaluate((path) => setObject([path]), path);
    await text(page).toBe('1970 ready');
    await page.evaluate(() => setRange({ from: new Date('2026-01-01') }));
    await text(page).toBe('2026 ready');
    expect(await page.evaluate(() => values.size)).toBe(3);
    expect(await alice.stored(`${path}/preferences/setting/range`)).toEqual({
      value: { from: '2026-01-01T00:00:00.000Z' },
    });
  });

  it('sends a change as the tab closes, also while the first one is on its way', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const page = await render(browser, alice.token, THEME);
    await expect.poll(() => page.evaluate(() => state.status)).toBe('ready');
    const hold = holding(hasWrites, 'after');
    browser.network.intercept = hold.intercept;
    await page.evaluate(() => setTheme('first'));
    await hold.reached;
    await page.evaluate(() => setTheme('second'));
    await page.close({ runBeforeUnload: true });
    await expect.poll(() => alice.stored(own('theme'))).toEqual({ value: 'second' });
  });
});
