import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { findProgram } from '../../scripts/system-packages.mjs';
import { until } from '../support/assertions';
import { newFolder, writeFile } from '../support/files';

const settings = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': process.env.THEME ?? 'Default Dark Modern',
  'window.menuStyle': 'custom',
  'files.autoSave': 'off',
};

/** A real VS Code with the packaged extension, open on `workspace` in a browser. */
export async function openEditor(workspace) {
  const home = newFolder();
  const temporary = newFolder();
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFile('settings.json', JSON.stringify(settings), join(home, 'data/User'));
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: temporary, EXTENSIONS_GALLERY: '{}' };
  const entry = resolve('.cache/editor/node_modules/code-server/out/node/entry.js');
  const args = [entry, '--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];

  const installed = spawnSync(process.execPath, [...args, '--install-extension', resolve('build/fmublock.vsix')], {
    env,
    encoding: 'utf8',
  });
  assert.equal(installed.status, 0, installed.stderr);

  const quiet = ['telemetry', 'update-check', 'workspace-trust', 'proxy'].map((feature) => `--disable-${feature}`);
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
    return { ...controls(page), close };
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
    /** Opens the menu again until it has the item, since the extension's menus arrive after the window. */
    async chooseFromMenu(name, item) {
      const entry = page.getByRole('menuitem', { name: item });
      const isOffered = async () => {
        await page.keyboard.press('Escape');
        await file(name).click({ button: 'right' });
        await page.waitForTimeout(500);
        return entry.isVisible();
      };
      await until(isOffered, `the menu item ${item}`, 60);
      await entry.click();
    },
    async runCommand(name) {
      await page.locator('.statusbar').click();
      await page.keyboard.press('F1');
      await page.locator('.quick-input-widget input').fill(`>${name}`);
      await page.locator('.quick-input-list .monaco-list-row', { hasText: name }).first().click();
    },
    titleButton: (name) => page.locator('.editor-actions').getByRole('button', { name }),
    message: (text) => page.locator('.notification-list-item-message').filter({ hasText: text }),
    statusItem: (text) => page.locator('.statusbar-item').filter({ hasText: text }),
    panel: () => page.frameLocator('iframe.webview.ready').last().frameLocator('iframe#active-frame'),
    screenshot: (name) => page.screenshot({ path: `build/screenshots/${name}.png` }),
  };
}
