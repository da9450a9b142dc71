//go:build unix

package main

import (
	"bytes"
	"context"
	"io"
	"net"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// process is an sgg that runs beside a test, and ends with it.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
}

type transcript struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (s *transcript) Write(more []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.Write(more)
}

func (s *transcript) String() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.String()
}

// patience only ends a test that hangs: no test depends on how quick a process is.
const patience = 8 * time.Minute

// launch runs a command line in the folder. Its words hold no spaces.
func launch(t *testing.T, folder string, words ...string) *process {
	t.Helper()
	return launchWithInput(t, nil, folder, words...)
}

func launchWithInput(t *testing.T, stdin io.Reader, folder string, words ...string) *process {
	t.Helper()
	args := strings.Fields(strings.Join(words, " "))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	p := &process{t: t, cmd: exec.CommandContext(ctx, args[0], args[1:]...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = folder, stdin, &p.stdout, &p.stderr
	p.cmd.Env = append(p.cmd.Environ(), "GORACE=atexit_sleep_ms=0")
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() {
		cancel()
		<-p.ended
		if said := p.stderr.String(); t.Failed() || strings.Contains(said, "DATA RACE") {
			t.Errorf("%s said:\n%s", args, said)
		}
	})
	return p
}

// exits waits for the status, and returns standard output.
func (p *process) exits(status int) string {
	p.t.Helper()
	if <-p.ended; p.cmd.ProcessState.ExitCode() != status {
		p.t.Fatalf("%s: %v, want status %d", p.cmd.Args, p.cmd.ProcessState, status)
	}
	return p.stdout.String()
}

// until waits for something that must happen while the process lives.
func (p *process) until(what string, happened func() bool) {
	p.t.Helper()
	for !happened() {
		select {
		case <-p.ended:
			if !happened() {
				p.t.Fatalf("%s ended before %s", p.cmd.Args, what)
			}
		case <-time.After(5 * time.Millisecond):
		}
	}
}

// says waits for the pattern on standard error, and returns its groups.
func (p *process) says(pattern string) (groups []string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	p.until("it said "+pattern, func() bool {
		groups = wanted.FindStringSubmatch(p.stderr.String())
		return groups != nil
	})
	return groups
}

func (p *process) signal(signal syscall.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

type workerProcess struct {
	*process
	address, build string
}

// startWorkers gives each an empty folder, so that none can read an input from the disk.
func startWorkers(t *testing.T, count int, flags ...string) (workers []workerProcess, flag string) {
	t.Helper()
	var addresses []string
	for range count {
		p := launch(t, t.TempDir(), "sgg worker --listen 127.0.0.1:0", strings.Join(flags, " "))
		said := p.says(`listening on (\S+) \((.*)\)\n`)
		workers, addresses = append(workers, workerProcess{p, said[1], said[2]}), append(addresses, said[1])
	}
	return workers, "--workers " + strings.Join(addresses, ",")
}

// absentAddress is a port that the test holds, and on which nothing answers.
func absentAddress(t *testing.T) string {
	t.Helper()
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Close(socket) })
	if err := syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}); err != nil {
		t.Fatal(err)
	}
	bound, err := syscall.Getsockname(socket)
	if err != nil {
		t.Fatal(err)
	}
	return (&net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: bound.(*syscall.SockaddrInet4).Port}).String()
}
