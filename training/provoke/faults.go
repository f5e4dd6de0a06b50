package main

import (
	"compress/zlib"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

func report(name string) func(any, error) {
	return func(_ any, err error) { fmt.Printf("%s\t%v\n", name, err) }
}

func panics(name string, run func() any) {
	defer func() { fmt.Printf("%s\t%v\n", name, recover()) }()
	run()
}

func main() {
	var value any
	var nothing *url.URL
	var none []int
	report("missing file")(os.ReadFile("absent.txt"))
	report("read a folder")(os.ReadFile("folder"))
	report("file as folder")(os.ReadDir("plain.txt"))
	report("folder exists")(nil, os.Mkdir("folder", 0o755))
	report("folder not empty")(nil, os.Remove("folder"))
	report("link loop")(os.ReadFile("loop"))
	file, _ := os.Open("plain.txt")
	file.Close()
	report("closed file")(file.Read(make([]byte, 1)))
	server, _ := net.Listen("tcp", "127.0.0.1:0")
	report("port taken")(net.Listen("tcp", server.Addr().String()))
	server.Close()
	report("refused")(net.Dial("tcp", server.Addr().String()))
	report("not a number")(strconv.Atoi("abc"))
	report("bad json")(nil, json.Unmarshal([]byte("{a}"), &value))
	report("short json")(nil, json.Unmarshal([]byte("["), &value))
	report("bad regex")(regexp.Compile("(a"))
	report("bad date")(time.Parse(time.RFC3339, "soon"))
	report("bad url")(url.Parse("http://["))
	report("bad base64")(base64.StdEncoding.DecodeString("*"))
	report("bad zlib")(zlib.NewReader(strings.NewReader("plain")))
	panics("null member", func() any { return nothing.Host })
	panics("divide by zero", func() any { return 1 / len(none) })
	panics("index", func() any { return none[5] })
	panics("negative size", func() any { return make([]int, len(none)-1) })
}
