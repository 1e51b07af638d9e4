<?php
// Keeps a session, with its lock, in the memcached server on the given port.
function expect($expected, $actual) {
    if ($expected !== $actual) {
        throw new Exception('got ' . var_export($actual, true) . ' in place of ' . var_export($expected, true));
    }
}

ini_set('session.save_handler', 'memcached');
ini_set('session.save_path', "127.0.0.1:$argv[1]");
session_id(bin2hex(random_bytes(8)));
$id = session_id();
foreach ([null, 1, 2] as $visits) {
    expect(true, session_start());
    expect($visits, $_SESSION['visits'] ?? null);
    $_SESSION['visits'] = $visits + 1;
    expect(true, session_write_close());
}
session_start();
expect(true, session_destroy());
session_id($id);
session_start();
expect([], $_SESSION);
