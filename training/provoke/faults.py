import base64, datetime, json, math, os, re, socket, sqlite3, sys, urllib.parse, zlib

def recurse(): recurse()
def needs_two(a, b): pass
def listen_twice():
    with socket.create_server(("127.0.0.1", 0)) as first: socket.create_server(first.getsockname())
def connect_to_closed():
    with socket.create_server(("127.0.0.1", 0)) as server: address = server.getsockname()
    socket.create_connection(address)
def write_closed():
    file = open("plain.txt"); file.close(); file.read()
def circular():
    items = []; items.append(items); json.dumps(items)

FAULTS = {
    "missing file": lambda: open("absent.txt"), "read a folder": lambda: open("folder"),
    "file as folder": lambda: os.listdir("plain.txt"), "folder exists": lambda: os.mkdir("folder"),
    "folder not empty": lambda: os.rmdir("folder"), "long name": lambda: open("n" * 300),
    "link loop": lambda: open("loop"), "closed file": write_closed,
    "port taken": listen_twice, "refused": connect_to_closed,
    "null member": lambda: None.name, "unknown name": lambda: total, "not callable": lambda: int(5)(),
    "unknown method": lambda: "a".launch(), "missing module": lambda: __import__("absent"),
    "recursion": recurse, "divide by zero": lambda: 1 // 0, "index": lambda: [1][5],
    "missing key": lambda: {}["colour"], "not a number": lambda: int("abc"),
    "few arguments": lambda: needs_two(1), "mixed operands": lambda: 1 + [],
    "not iterable": lambda: list(5), "bad json": lambda: json.loads("{a}"),
    "short json": lambda: json.loads("["), "circular json": circular,
    "bad regex": lambda: re.compile("(a"), "bad date": lambda: datetime.date.fromisoformat("soon"),
    "bad url": lambda: urllib.parse.urlparse("http://["), "bad utf8": lambda: b"\xff".decode(),
    "bad base64": lambda: base64.b64decode("*", validate=True), "bad zlib": lambda: zlib.decompress(b"plain"),
    "syntax": lambda: eval("1 +* 2"), "frozen": lambda: setattr(datetime.date.min, "year", 1),
    "negative size": lambda: bytes(-1), "negative root": lambda: math.sqrt(-1),
}
for name, run in FAULTS.items():
    try: run()
    except Exception as error: print(f"{name}\t{type(error).__name__}: {error}")
