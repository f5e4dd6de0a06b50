import { expect, test } from 'vitest';
import { stableBinary, stableFile } from '../../../plugins/stack-trace/stable-file.js';
import { stableName } from '../../../plugins/stack-trace/stable-name.js';

test.each([
  ['javascript', '', 'Bed.layout', 'layout'],
  ['javascript', '', 'Object.<anonymous>', ''],
  ['javascript', '', 'promise callback*load/<', ''],
  ['javascript', '', 'Cart.get total', 'total'],
  ['javascript', '', 'get total', 'total'],
  ['javascript', '', 'Module../src/cart.js', ''],
  ['javascript', '', '_callee3$', ''],
  ['javascript', 'cart', 'render$12', 'render'],
  ['python', 'shop.cart', 'Cart.total', 'total'],
  ['python', '', '<cell line: 14>', '<module>'],
  ['java', 'app//a.Cart', 'lambda$total$3', 'a.Cart.lambda$total'],
  ['java', 'a.Cart', 'lambda$total$9f3c01ab$1', 'a.Cart.lambda$total'],
  ['java', 'a.Cart$$Lambda/0x000078a1', 'run', 'a.Cart$$Lambda.run'],
  ['java', 'a.Cart$$SpringCGLIB$$0', 'total', 'a.Cart$Proxy.total'],
  ['java', 'a.Build$_run_closure12', 'doCall', 'a.Build$_run_closure.doCall'],
  ['java', 'shop.cart$fn__4821', 'invoke', 'shop.cart$fn__.invoke'],
  ['java', 'a.Sha256', 'round2', 'a.Sha256.round2'],
  ['go', 'a.com/shop/v2', '(*Cart[...]).Total.func2.1', 'a.com/shop.Cart.Total.func'],
  ['csharp', 'Shop.Cart+<>c__DisplayClass4_0', '<Total>b__1', 'Shop.Cart.Total.lambda'],
  ['csharp', 'Shop.Cart.<>c.<<Total>b__4_0>d', 'MoveNext', 'Shop.Cart.Total.lambda'],
  ['csharp', 'Shop.Cart`1.<Total>d__4', 'MoveNext', 'Shop.Cart.Total'],
  ['csharp', 'Shop.Rows', 'MoveNext', 'Shop.Rows.MoveNext'],
  ['ruby', '', 'block (2 levels) in Shop::Cart#total', 'total'],
  ['ruby', '', '_app_views_a_html_erb___88_317', '_app_views_a_html_erb'],
  ['php', '', 'Shop\\Cart::total', 'total'],
  ['php', '', '{closure:/srv/r1/a.php:25}', '{closure}'],
  ['native', '', '*__GI___libc_free', 'free'],
  ['native', '', '__memmove_avx_unaligned_erms', 'memcpy'],
  ['native', '', 'pthread_cond_wait@@GLIBC_2.3.2', 'pthread_cond_wait'],
  ['native', '', 'parse(char const*) [clone .cold]', 'parse'],
  [
    'native',
    '',
    'void a::(anonymous namespace)::Box<std::pair<int, int> >::put(int) const',
    'a::Box::put',
  ],
  ['native', '', 'a::Box::operator<<(int)', 'a::Box::operator<<'],
  ['native', '', 'a::run()::{lambda(int)#2}::operator()', 'a::run::{lambda}::operator()'],
  ['native', '', '__27-[Feed reload:]_block_invoke_2', '-[Feed reload:]_block_invoke'],
  ['native', '', '<a::Map<K> as b::Draw>::draw::h0123456789abcdef', 'a::Map as b::Draw::draw'],
])('in %s, "%s" "%s" is "%s"', (runtime, module, name, stable) => {
  expect(stableName(runtime, module, name)).toBe(stable);
});

test.each([
  ['https://a.example/js/main.5be01c7d.chunk.js?v=2#x', 'main.*.chunk.js'],
  ['https://a.example/assets/index-CmV7-uQe.js', 'index-*.js'],
  ['https://a.example/4821.js', '*.js'],
  ['https://a.example/chart-4.4.1.min.js', 'chart.min.js'],
  ['https://a.example/user-settings.js', 'user-settings.js'],
  ['https://a.example/orders/17', '(page)'],
  ['blob:https://a.example/0b9f6c1e-52d7-4c0a-9a41-7f3e2d1c0b9a', '*'],
  ['webpack:///./src/cart/index.ts', 'cart/index.ts'],
  ['/srv/shop/index.js', 'index.js'],
  ['/srv/shop/releases/calm-otter/index.js', 'index.js'],
  ['/srv/shop/cart/views.py', 'cart/views.py'],
  ['/srv/shop/facade.py', 'facade.py'],
  ['<ipython-input-12-0a1b2c3d4e5f>', '<ipython-input'],
])('the file %s is %s', (path, stable) => {
  expect(stableFile(path)).toBe(stable);
});

test.each([
  ['/usr/lib/libgtk-3.so.0', 'libgtk'],
  ['/lib/libc-2.31.so', 'libc'],
  ['C:/Windows/KERNEL32.DLL', 'kernel32'],
  ['libobjc.A.dylib', 'libobjc'],
])('the binary %s is %s', (path, stable) => {
  expect(stableBinary(path)).toBe(stable);
});
