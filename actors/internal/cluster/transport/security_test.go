package transport

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

func TestPlaintextIsForLoopbackAlone(t *testing.T) {
	for typed, allowed := range map[string]bool{
		"127.0.0.1:1": true, "127.8.9.1:1": true, "[::1]:1": true, "LocalHost:1": true,
		"0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false, "localhost.invalid:1": false, "127.0.0.1.invalid:1": false,
	} {
		address, err := ParseAddress(typed)
		if err != nil || (Security{}.Allows(address) == nil) != allowed {
			t.Errorf("%s: error %v; want it allowed: %v", typed, err, allowed)
		}
	}
	for _, typed := range []string{"", "9000", ":9000", "a", "a:", "a:http", "a:65536", "a:-1", "unix:///a:1", "a b:1", "a/b:1", "::1:9000"} {
		if _, err := ParseAddress(typed); !errors.Is(err, input.ErrBad) {
			t.Errorf("%q: got %v, want bad input", typed, err)
		}
	}
}

func TestCertificatesAreCheckedWhenRead(t *testing.T) {
	good, goodErr := NewCertificates(time.Now().Add(time.Hour))
	expired, expiredErr := NewCertificates(time.Now().Add(-time.Hour))
	if err := errors.Join(goodErr, expiredErr); err != nil {
		t.Fatal(err)
	}
	keyless, _, _ := bytes.Cut(good, []byte("-----BEGIN PRIVATE"))
	for want, content := range map[string][]byte{"": good, "expired": expired, "does not hold": keyless} {
		path := filepath.Join(t.TempDir(), "sgg.pem")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadSecurity(path); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
