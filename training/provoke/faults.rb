%w[json socket date uri zlib base64].each { |library| require library }

def recurse = recurse
def needs_two(a, b) = nil
def listening = TCPServer.new('127.0.0.1', 0)

{
  'missing file' => -> { File.read('absent.txt') }, 'read a folder' => -> { File.read('folder') },
  'file as folder' => -> { Dir.entries('plain.txt') }, 'folder exists' => -> { Dir.mkdir('folder') },
  'folder not empty' => -> { Dir.rmdir('folder') }, 'long name' => -> { File.read('n' * 300) },
  'link loop' => -> { File.read('loop') }, 'closed file' => -> { File.open('plain.txt').tap(&:close).read },
  'port taken' => -> { first = listening; TCPServer.new('127.0.0.1', first.addr[1]) },
  'refused' => -> { server = listening; port = server.addr[1]; server.close; TCPSocket.new('127.0.0.1', port) },
  'null member' => -> { nil.name }, 'unknown name' => -> { total }, 'unknown method' => -> { 'a'.launch },
  'missing module' => -> { require 'absent' }, 'recursion' => -> { recurse }, 'divide by zero' => -> { 1 / 0 },
  'index' => -> { [1].fetch(5) }, 'missing key' => -> { {}.fetch(:colour) }, 'not a number' => -> { Integer('abc') },
  'few arguments' => -> { needs_two(1) }, 'mixed operands' => -> { 1 + [] }, 'bad json' => -> { JSON.parse('{a}') },
  'circular json' => -> { items = []; JSON.generate(items << items) }, 'bad regex' => -> { Regexp.new('(a') },
  'bad date' => -> { Date.iso8601('soon') }, 'bad url' => -> { URI('http://[') },
  'bad utf8' => -> { "\xff".encode('UTF-16') }, 'bad base64' => -> { Base64.strict_decode64('*') },
  'bad zlib' => -> { Zlib.inflate('plain') }, 'syntax' => -> { eval('1 +* 2') }, 'frozen' => -> { [].freeze << 1 },
  'negative size' => -> { Array.new(-1) }, 'negative root' => -> { Math.sqrt(-1) }
}.each do |name, run|
  run.call
rescue Exception => e
  puts "#{name}\t#{e.class}: #{e.message.lines.first.chomp}"
end
