const layers = [
  ['base'],
  ['fmi', 'solver', 'iec61499', 'records'],
  ['ssp', 'analysis', 'controller', 'forte'],
  ['simulation', 'mapping'],
  ['channels', 'wrapper', 'export', 'picture'],
  ['testing'],
  ['engine'],
  ['supervisor'],
  ['api'],
  ['server', 'webview'],
  ['cli', 'extension'],
];

const onlyLowerLayers = layers.flatMap((folders, layer) =>
  folders.map((folder) => ({
    name: `${folder}-imports-lower-layers`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: { path: '^src/', pathNot: `^src/(${[folder, ...layers.slice(0, layer).flat()].join('|')})/` },
  })),
);

export default {
  forbidden: [
    ...onlyLowerLayers,
    {
      name: 'every-folder-has-a-layer',
      severity: 'error',
      from: { path: `^src/(?!(${layers.flat().join('|')})/)` },
      to: {},
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'only-extension-imports-vscode',
      severity: 'error',
      from: { pathNot: '^src/extension/' },
      to: { path: '(^|/)vscode($|/)' },
    },
    {
      name: 'the-engine-is-reached-only-by-its-protocol',
      severity: 'error',
      from: { pathNot: '^src/engine/' },
      to: { path: '^src/engine/', pathNot: '^src/engine/protocol' },
    },
    {
      name: 'front-ends-do-their-jobs-through-the-api',
      severity: 'error',
      from: { path: '^src/(cli|extension|server|webview)/' },
      to: {
        path: '^src/(supervisor/|engine/|export/|controller/|forte/|wrapper/generate|analysis/delays/report-reader|analysis/signals/(overlay|comparison-verdict))',
      },
    },
    {
      name: 'few-files-import-koffi',
      severity: 'error',
      from: {
        pathNot:
          '^src/(base/native/|fmi/native/|solver/(sundials|dopri5/)|engine/real-time/(linux-sockets|linux-threads|runtime-tuning))',
      },
      to: { path: 'node_modules/koffi/|^src/base/native/' },
    },
    {
      name: 'fmu-code-stays-in-the-engine-process',
      severity: 'error',
      from: { path: '^src/(supervisor|api|cli|server|extension|webview)/' },
      to: { path: 'node_modules/koffi/', reachable: true },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
