package transport

import (
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Address is a host and a port that have been checked.
type Address struct {
	host string
	port int
}

// ParseAddress reads HOST:PORT, and looks nothing up. Port 0 is for listening on any that is free.
func ParseAddress(typed string) (Address, error) {
	host, digits, err := net.SplitHostPort(typed)
	port, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil || !isHost(host) {
		return Address{}, input.Errorf("%q is not a host and a port; write one such as 127.0.0.1:9000 or lab2:9000", typed)
	}
	// A resolver could send this name anywhere.
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	return Address{host, int(port)}, nil
}

func isHost(host string) bool {
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.Zone() == ""
	}
	return host != "" && strings.Trim(strings.ToLower(host), "abcdefghijklmnopqrstuvwxyz0123456789.-_") == ""
}

func (a Address) String() string { return net.JoinHostPort(a.host, strconv.Itoa(a.port)) }

// IsLoopback is false for every name, wherever it may lead.
func (a Address) IsLoopback() bool {
	ip, err := netip.ParseAddr(a.host)
	return err == nil && ip.IsLoopback()
}

// IsEverywhere reports whether it stands for every interface, which can be listened on and not called.
func (a Address) IsEverywhere() bool {
	ip, err := netip.ParseAddr(a.host)
	return err == nil && ip.IsUnspecified()
}

// IsCallable reports whether it names one host and one port.
func (a Address) IsCallable() bool { return a.port != 0 && !a.IsEverywhere() }

// Facing returns the narrowest address of this machine, with any free port, that the peers can
// all call back, or nil if there is a route to none. For each without a route it says why.
func Facing(peers []Address) (facing *Address, unreachable []error) {
	interfaces, unreachable := make([]Address, len(peers)), make([]error, len(peers))
	var lookups sync.WaitGroup
	for i, peer := range peers {
		lookups.Go(func() { interfaces[i], unreachable[i] = interfaceTo(peer) })
	}
	lookups.Wait()
	for i, own := range interfaces {
		switch {
		case unreachable[i] != nil:
		case facing == nil || facing.IsLoopback():
			facing = &own
		case own != *facing && !own.IsLoopback():
			facing = &Address{host: "0.0.0.0"}
		}
	}
	return facing, unreachable
}

func interfaceTo(peer Address) (Address, error) {
	route, err := (&net.Dialer{Timeout: Silence}).Dial("udp", peer.String()) // which sends nothing
	if err != nil {
		return Address{}, plainly(err)
	}
	defer route.Close()
	return Address{host: route.LocalAddr().(*net.UDPAddr).IP.String()}, nil
}
