import * as vscode from 'vscode';
import type { Report } from '../timing/report';

function page(report: Report, webview: vscode.Webview, dist: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
<link rel="stylesheet" href="${asset('report.css')}">
<title>Delay report</title>
</head>
<body>
<script id="report" type="application/json">${JSON.stringify(report).replaceAll('<', '\\u003c')}</script>
<script src="${asset('report.js')}"></script>
</body>
</html>`;
}

/** One report panel for each mapping, which its next run replaces. */
export class ReportPanels {
  private readonly panels = new Map<string, vscode.WebviewPanel>();

  constructor(private readonly dist: vscode.Uri) {}

  show(mapping: string, report: Report): void {
    let panel = this.panels.get(mapping);
    if (!panel) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: true, localResourceRoots: [this.dist] };
      panel = vscode.window.createWebviewPanel('fmublock.report', `Delays: ${report.title}`, place, options);
      panel.onDidDispose(() => this.panels.delete(mapping));
      this.panels.set(mapping, panel);
    }
    panel.webview.html = page(report, panel.webview, this.dist);
    panel.reveal(undefined, true);
  }
}
