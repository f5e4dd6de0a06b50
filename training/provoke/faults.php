<?php
set_error_handler(fn($level, $message) => throw new ErrorException($message));
function needsTwo($a, $b) {}
class Point { function __construct(public readonly int $x) {} }

$faults = [
    'missing file' => fn() => fopen('absent.txt', 'r'), 'read a folder' => fn() => file_get_contents('folder'),
    'file as folder' => fn() => opendir('plain.txt'), 'folder exists' => fn() => mkdir('folder'),
    'folder not empty' => fn() => rmdir('folder'), 'null member' => fn() => [null][0]->name,
    'unknown name' => fn() => $total, 'not callable' => fn() => [5][0](),
    'unknown method' => fn() => (new Point(1))->launch(), 'missing module' => fn() => new Absent(),
    'divide by zero' => fn() => 1 / 0, 'missing key' => fn() => [1]['colour'],
    'not a number' => fn() => 'abc' * 2, 'few arguments' => fn() => needsTwo(1),
    'mixed operands' => fn() => [1][0] + [], 'not iterable' => function () { foreach (5 as $item); },
    'bad json' => fn() => json_decode('{a}', flags: JSON_THROW_ON_ERROR),
    'circular json' => function () { $a = new stdClass(); $a->a = $a; json_encode($a, JSON_THROW_ON_ERROR); },
    'bad regex' => fn() => preg_match('/(a/', ''), 'bad date' => fn() => new DateTime('soon'),
    'bad utf8' => fn() => json_encode("\xff", JSON_THROW_ON_ERROR), 'bad zlib' => fn() => gzuncompress('plain'),
    'syntax' => fn() => eval('1 +* 2;'), 'frozen' => function () { $point = new Point(1); $point->x = 2; },
    'negative size' => fn() => new SplFixedArray(-1), 'index' => fn() => (new SplFixedArray(1))[5],
];
foreach ($faults as $name => $run) {
    try { $run(); } catch (Throwable $error) { echo "$name\t", $error::class, ': ', $error->getMessage(), "\n"; }
}
