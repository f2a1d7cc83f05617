import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { findProgram } from '../../scripts/system-packages.mjs';
import { until } from '../support/assertions';
import { newFolder, writeFile } from '../support/files';

/** Each with the class that the window then has. */
const themes = {
  dark: ['Dark Modern', 'vs-dark'],
  light: ['Light Modern', 'vs'],
  contrast: ['Dark High Contrast', 'hc-black'],
};

const settings = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'window.menuStyle': 'custom',
  'window.dialogStyle': 'custom',
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  // The terminal's text is then in the page.
  'terminal.integrated.gpuAcceleration': 'off',
  'security.workspace.trust.startupPrompt': 'never',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

/** Axes and grid are grey, so blue pixels are data. */
export const bluePixels = (canvas) =>
  canvas.evaluate((own) => {
    const { data } = own.getContext('2d').getImageData(0, 0, own.width, own.height);
    return data.filter((red, i) => i % 4 === 0 && data[i + 2] - red > 80).length;
  });

/** A real VS Code with the packaged extension, open on `workspace` in a browser. */
export async function openEditor(workspace, { isTrusted = true, machineSettings = {} } = {}) {
  const home = newFolder();
  const temporary = newFolder();
  for (const [scope, values] of Object.entries({ User: settings, Machine: machineSettings })) {
    mkdirSync(join(home, 'data', scope), { recursive: true });
    writeFile('settings.json', JSON.stringify(values), join(home, 'data', scope));
  }
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: temporary, EXTENSIONS_GALLERY: '{}' };
  const entry = resolve('.cache/editor/node_modules/code-server/out/node/entry.js');
  const args = [entry, '--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];

  const installed = spawnSync(process.execPath, [...args, '--install-extension', resolve('build/fmublock.vsix')], {
    env,
    encoding: 'utf8',
  });
  assert.equal(installed.status, 0, installed.stderr);

  const quiet = ['telemetry', 'update-check', 'proxy', ...(isTrusted ? ['workspace-trust'] : [])].map(
    (feature) => `--disable-${feature}`,
  );
  const server = spawn(process.execPath, [...args, '--bind-addr', '127.0.0.1:0', '--auth', 'none', ...quiet], {
    env,
    detached: true,
  });
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text));
  let browser;
  const close = async () => {
    await browser?.close();
    const closed = once(server, 'exit');
    process.kill(-server.pid, 'SIGKILL');
    await closed;
  };

  try {
    await until(() => /http:\/\/127.0.0.1:\d+/.test(log), 'code-server to listen', 60);
    const offline = ['background-networking', 'component-update', 'sync', 'quic'].map(
      (feature) => `--disable-${feature}`,
    );
    browser = await chromium.launch({
      executablePath: findProgram('chromium'),
      args: [...offline, '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(60_000);
    await page.goto(`${/http:\/\/127.0.0.1:\d+/.exec(log)[0]}/?folder=${encodeURIComponent(workspace)}`);
    await page.locator('.activitybar').getByRole('tab', { name: 'fmublock' }).waitFor();
    return { ...controls(page), temporary, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function controls(page) {
  const file = (name) => page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true });
  return {
    page,
    file,
    /** Opens an archive from the explorer. It gets the text editor until the extension's editors have arrived. */
    async openArchive(name) {
      const asText = page.getByRole('button', { name: 'Open Anyway' });
      const isOpen = async () => {
        await file(name).click();
        await asText.or(page.locator('iframe.webview:visible')).first().waitFor();
        if (!(await asText.isVisible())) return true;
        await this.runCommand('View: Close Editor');
        return false;
      };
      await until(isOpen, `the form of ${name}`, 60);
    },
    /** Opens the menu again until it has the item, since the extension's menus arrive after the window. */
    async chooseFromMenu(name, item) {
      const entry = page.getByRole('menuitem', { name: item });
      const isChosen = async () => {
        await page.keyboard.press('Escape');
        await page.mouse.move(24, 600);
        await file(name).click({ button: 'right' });
        await page.waitForTimeout(500);
        return entry.click({ timeout: 500 }).then(
          () => true,
          () => false,
        );
      };
      await until(isChosen, `the menu item ${item}`, 60);
    },
    /** Tries again if a page that is still opening takes the focus away. */
    async quickOpen(text, name) {
      const attempt = async () => {
        await page.keyboard.press('Escape');
        await page.locator('.statusbar').click({ position: { x: 700, y: 8 }, timeout: 2000 });
        await page.keyboard.press('F1');
        await page.locator('.quick-input-widget input').fill(text, { timeout: 2000 });
        await page.locator('.quick-input-list .monaco-list-row', { hasText: name }).first().click({ timeout: 2000 });
      };
      await until(
        () =>
          attempt().then(
            () => true,
            () => false,
          ),
        name,
        60,
      );
    },
    runCommand(name) {
      return this.quickOpen(`>${name}`, name);
    },
    titleButton: (name) => page.locator('.editor-actions').getByRole('button', { name }),
    message: (text) => page.locator('.notification-list-item-message').filter({ hasText: text }),
    /** Those since the last call, also the ones that are no longer shown. */
    async takeMessages() {
      await this.runCommand('Notifications: Show Notifications');
      await page.locator('.notifications-center.visible').waitFor();
      const texts = await page.locator('.notifications-center .notification-list-item-message').allInnerTexts();
      await this.runCommand('Notifications: Clear All Notifications');
      return texts;
    },
    statusItem: (text) => page.locator('.statusbar-item').filter({ hasText: text }),
    lens: (text) => page.locator('.codelens-decoration a').getByText(text, { exact: true }),
    lines: (text) => page.locator('.view-lines', { hasText: text }),
    /** The page of a webview that shows this. */
    async panel(selector) {
      let found;
      const isShown = async () => {
        for (const frame of page.frames())
          if (
            await frame
              .locator(selector)
              .first()
              .isVisible()
              .catch(() => false)
          )
            found = frame;
        return found !== undefined;
      };
      // Each webview replaces the browser's service worker, and just after another has closed that can take 40 s.
      await until(isShown, `a panel with ${selector}`, 100);
      return found;
    },
    async chooseTheme([name, windowClass]) {
      await this.runCommand('Preferences: Color Theme');
      await page.getByPlaceholder('Select Color Theme').waitFor();
      await page.locator('.quick-input-widget input').fill(name);
      await page.locator('.quick-input-list .monaco-list-row', { hasText: name }).first().click();
      await page.locator(`.monaco-workbench.${windowClass}`).waitFor();
    },
    screenshot: (name) => page.screenshot({ path: `build/screenshots/${name}.png` }),
    /** A picture of the window. With THEMES set, one in each of these themes, after which it is dark again. */
    async pictures(name, kinds = ['light', 'dark'], prepare = undefined) {
      for (const kind of process.env.THEMES ? kinds : ['dark']) {
        if (process.env.THEMES) await this.chooseTheme(themes[kind]);
        await page.mouse.move(24, 600);
        await prepare?.();
        await page.waitForTimeout(500);
        await page.screenshot({ path: `build/screenshots/${name}-${kind}.png` });
      }
    },
  };
}
