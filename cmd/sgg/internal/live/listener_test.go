package live

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
)

// statusOf makes a request without a socket, and returns the status.
func statusOf(l *listener, reached, target string, headers ...string) int {
	ctx := context.WithValue(context.Background(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP(reached)})
	request, response := httptest.NewRequestWithContext(ctx, http.MethodGet, target, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	l.guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(response, request)
	return response.Code
}

func TestLoopbackRefusesForeignHostsAndOrigins(t *testing.T) {
	l := newListener("127.0.0.1", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 80})
	for _, c := range []struct {
		target  string
		headers []string
		want    int
	}{
		{"http://127.0.0.1:80/", nil, 200},
		{"http://LocalHost:9000/state", []string{"Origin", "http://localhost:9000"}, 200},
		{"http://[::1]:80/", nil, 200},
		{"http://127.0.0.1:80/", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}, 200},
		{"http://other.example:80/", nil, 403},
		{"http://localhost.other.example/", nil, 403},
		{"http://other.example/state", []string{"Origin", "http://other.example"}, 403},
		{"http://192.0.2.1:80/", nil, 403},
		{"http://127.0.0.1:80/", []string{"Origin", "http://other.example"}, 403},
		{"http://127.0.0.1:80/control", []string{"Origin", "http://127.0.0.1:81"}, 403},
		{"http://127.0.0.1:80/control", []string{"Origin", "null"}, 403},
		{"http://127.0.0.1:80/state", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "image"}, 403},
	} {
		if got := statusOf(l, "127.0.0.1", c.target, c.headers...); got != c.want {
			t.Errorf("%s %q: status %d, want %d", c.target, c.headers, got, c.want)
		}
	}
}

func TestBeyondLoopbackEveryRequestNeedsTheToken(t *testing.T) {
	for _, ip := range []string{"0.0.0.0", "::", "192.0.2.1"} {
		address := &net.TCPAddr{IP: net.ParseIP(ip), Port: 80}
		l := newListener(ip, address)
		printed, err := url.Parse(l.url())
		token := printed.Query().Get("token")
		if err != nil || len(token) < 26 || token == newListener(ip, address).token {
			t.Fatalf("%s lacks a fresh token (%v)", l.url(), err)
		}
		for target, want := range map[string]int{
			"http://192.0.2.1/?token=" + token: 200, "http://192.0.2.1/": 403, "http://127.0.0.1/state": 403,
			"http://192.0.2.1/control?token=" + token[1:]: 403, "http://other.example/?token=" + token: 403,
		} {
			if got := statusOf(l, "192.0.2.1", target); got != want {
				t.Errorf("on %s, %s: status %d, want %d", ip, target, got, want)
			}
		}
	}
}
