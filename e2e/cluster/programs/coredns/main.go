// Command coredns is CoreDNS with only the plugin that answers for Services, which builds in a
// fraction of the time.
package main

import (
	"github.com/coredns/coredns/coremain"
	_ "github.com/coredns/coredns/plugin/kubernetes"
)

func main() {
	coremain.Run()
}
