import * as vscode from 'vscode';
import { htmlPage, type Asset } from '../base/html-page';

/** Fills a webview with one of the bundled pages, which may load nothing else. */
export function showPage(
  webview: vscode.Webview,
  dist: vscode.Uri,
  page: 'report' | 'model',
  title: string,
  data: unknown,
): void {
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
  const asset = (name: string): Asset => ({
    url: webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString(),
    source: webview.cspSource,
  });
  webview.html = htmlPage(title, data, asset(`${page}.js`), asset(`${page}.css`));
}

/** Work with a progress notification, whose Cancel aborts the signal. */
export function cancellable<T>(
  title: string,
  work: (signal: AbortSignal, advance: (share: number) => void) => Promise<T>,
): Thenable<T> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    (progress, token) => {
      const abort = new AbortController();
      token.onCancellationRequested(() => abort.abort());
      let done = 0;
      return work(abort.signal, (share) => {
        if (share < done + 0.01) return;
        progress.report({ increment: 100 * (share - done) });
        done = share;
      });
    },
  );
}
