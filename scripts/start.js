/** `npm start`: from a fresh clone to an analysed example, verified triggers and a .vsix. */
import { ensureDependencies } from './dependencies.js';
import { manifest } from './paths.js';
import { node } from './run.js';

function step(title, args) {
  console.log(`\n== ${title}\n`);
  node(args);
}

const viewsmith = (...args) =>
  step(`viewsmith ${args.join(' ')}`, [manifest.bin.viewsmith, ...args]);

ensureDependencies();
step('Building', ['scripts/build/dist.js']);
viewsmith('analyze', 'examples/shop');
viewsmith('verify', 'examples/shop');
step('Packaging the extension', ['scripts/build/vsix.js']);
console.log(`
Next:
  code --install-extension ${manifest.name}-${manifest.version}.vsix && code examples/shop
  npx viewsmith generate examples/shop --view customer_spend`);
