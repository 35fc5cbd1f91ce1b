package main

import (
	"fmt"
	"strconv"
	"strings"
)

const workerdConfig = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (compatibilityDate = "2026-11-01", modules = [%s], globalOutbound = "loopback")),
    (name = "loopback", network = (allow = ["local"])),
  ],
  sockets = [(name = "http", address = %q, http = (), service = "main")],
);`

// workerd serves modules, given as name and content, the main one first.
func (l *lab) workerd(modules ...[2]string) target {
	address := freeAddress()
	var listed []string
	for _, module := range modules {
		name, kind := module[0], "esModule"
		if strings.HasSuffix(name, ".wasm") {
			kind = "wasm"
		}
		l.write(address+"/"+name, module[1])
		listed = append(listed, fmt.Sprintf("(name = %q, %s = embed %[1]q)", name, kind))
	}
	config := l.write(address+"/config.capnp", fmt.Sprintf(workerdConfig, strings.Join(listed, ", "), address))
	server := l.start(nil, "bin/workerd", "serve", config)
	l.awaitListener(address)
	return target{server: server, url: "http://" + address + "/"}
}

// workerdScript runs a JavaScript guest, whose endpoint() is a fetch of upstream.
func (l *lab) workerdScript(source, upstream string) target {
	return l.workerd(
		[2]string{"main.js", file("workerd-js.js")},
		[2]string{"guest.js", strings.Replace(source, "mechanics:endpoint", "./endpoint.js", 1)},
		[2]string{"endpoint.js", strings.Replace(file("workerd-endpoint.js"), "UPSTREAM", strconv.Quote(upstream), 1)},
	)
}

// workerdModule runs a handle guest, in a fresh instance for each request.
func (l *lab) workerdModule(module []byte) target {
	return l.workerd([2]string{"main.js", file("workerd-wasm.js")}, [2]string{"guest.wasm", string(module)})
}
