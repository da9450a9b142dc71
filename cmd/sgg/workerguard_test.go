//go:build unix

package main

import (
	"bytes"
	"crypto/tls"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/exit"
)

const briefRun = "run --clock real --nodes 10 --speed 20 --iterations 5"

// field encodes a string or a nested message by hand, as another program would.
func field(number protowire.Number, content ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), slices.Concat(content...))
}

// batchFor is Proto.Actor's RemoteMessage, with one message of the type for the actor.
func batchFor(actor, typeName string, message []byte) []byte {
	return field(1, field(1, []byte(typeName)), field(2, field(2, []byte(actor))), field(3, field(2, message)))
}

type rawCodec struct{}

func (rawCodec) Name() string                        { return "proto" }
func (rawCodec) Marshal(message any) ([]byte, error) { return message.([]byte), nil }
func (rawCodec) Unmarshal([]byte, any) error         { return nil }

func connect(t *testing.T, worker workerProcess, security credentials.TransportCredentials) *grpc.ClientConn {
	t.Helper()
	conn, err := grpc.NewClient("passthrough:///"+worker.address, grpc.WithTransportCredentials(security), grpc.WithNoProxy())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// answerTo sends the bytes on Proto.Actor's stream, and returns how the worker ended it.
func answerTo(t *testing.T, conn *grpc.ClientConn, build string, message []byte) error {
	t.Helper()
	stream, err := conn.NewStream(metadata.AppendToOutgoingContext(t.Context(), "sgg-build", build),
		&grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, "/remote.Remoting/Receive", grpc.ForceCodec(rawCodec{}))
	if err != nil {
		return err
	}
	_ = stream.SendMsg(message)
	_ = stream.CloseSend()
	return stream.RecvMsg(nil)
}

// opening asks for a line, with replies to the address.
func opening(replyTo string) []byte {
	return batchFor("sgg", "sgg.control.Frame", slices.Concat(field(1, []byte("LINE")), field(2, []byte(replyTo))))
}

func TestAWorkerRefusesNonsenseAndLivesOn(t *testing.T) {
	t.Parallel()
	workers, flag := startWorkers(t, 1)
	worker := workers[0]

	raw, err := net.Dial("tcp", worker.address)
	if err != nil {
		t.Fatal(err)
	}
	defer raw.Close()
	_, _ = raw.Write(bytes.Repeat([]byte("garbage\x00\xff"), 1000))
	_, _ = io.Copy(io.Discard, raw) // which returns once the worker has hung up

	conn := connect(t, worker, insecure.NewCredentials())
	for name, c := range map[string]struct {
		build   string
		message []byte
		want    codes.Code
	}{
		"no protobuf":     {worker.build, []byte{0xff, 0xff, 0xff}, codes.Internal},
		"an empty one":    {worker.build, nil, codes.InvalidArgument},
		"an unknown type": {worker.build, batchFor("sgg", "no.Such", nil), codes.InvalidArgument},
		"no type":         {worker.build, field(1, field(3)), codes.InvalidArgument},
		"a stop":          {worker.build, batchFor("sgg", "actor.Stop", nil), codes.InvalidArgument},
		"a spawn":         {worker.build, batchFor("activator", "remote.ActorPidRequest", nil), codes.InvalidArgument},
		"a broken frame":  {worker.build, batchFor("sgg", "sgg.control.Frame", []byte{0xff}), codes.Unknown},
		"too large":       {worker.build, make([]byte, 5<<20), codes.ResourceExhausted},
		"another version": {"sgg v0.0.1", opening(absentAddress(t)), codes.FailedPrecondition},
	} {
		if err := answerTo(t, conn, c.build, c.message); status.Code(err) != c.want || err == io.EOF { //nolint:errorlint // gRPC returns it bare
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	for _, call := range []string{"ListProcesses", "GetProcessDiagnostics"} {
		if err := conn.Invoke(t.Context(), "/remote.Remoting/"+call, &emptypb.Empty{}, &emptypb.Empty{}); status.Code(err) != codes.Unimplemented {
			t.Errorf("%s: got %v", call, err)
		}
	}
	worker.says(`refused .*an unknown message type "no.Such"`)
	_ = answerTo(t, conn, worker.build, opening("unix:///"+filepath.Join(t.TempDir(), "socket")))
	worker.says("refused a caller: .* is not a host and a port")

	launch(t, t.TempDir(), "sgg", briefRun, flag).exits(0)
}

func TestAnotherBuildIsRefused(t *testing.T) {
	t.Parallel()
	workers, flag := startWorkers(t, 1)
	path, _ := exec.LookPath("sgg")
	binary, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	// A process makes the copy, because a file that this one has open for writing cannot be run.
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "changed"), append(binary, 0), 0o700); err != nil {
		t.Fatal(err)
	}
	launch(t, folder, "cp changed sgg").exits(0)
	other := launch(t, folder, filepath.Join(folder, "sgg"), briefRun, flag)
	other.exits(exit.Failure)
	other.says("the versions differ")
	workers[0].says("refused .*the versions differ")
	launch(t, folder, "sgg", briefRun, flag).exits(0)
}

func TestOnlyAValidCertificateGetsWorkDone(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	launch(t, folder, "sgg certs").exits(0)
	launch(t, folder, "sgg certs --out other.pem").exits(0)
	workers, flag := startWorkers(t, 2, "--certs", filepath.Join(folder, "sgg.pem"))

	for certs, want := range map[string]string{"": "give the same file here", "--certs other.pem": "the TLS handshake failed"} {
		refused := launch(t, folder, "sgg", briefRun, flag, certs)
		refused.exits(exit.Failure)
		refused.says(want)
	}
	// These clients trust any server, so that it is the worker that must refuse.
	other, err := tls.LoadX509KeyPair(filepath.Join(folder, "other.pem"), filepath.Join(folder, "other.pem"))
	if err != nil {
		t.Fatal(err)
	}
	for _, certificate := range []*tls.Certificate{{}, &other} {
		conn := connect(t, workers[0], credentials.NewTLS(&tls.Config{
			InsecureSkipVerify:   true,
			GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil },
		}))
		if err := answerTo(t, conn, workers[0].build, opening(absentAddress(t))); status.Code(err) != codes.Unavailable {
			t.Errorf("got %v, want no connection", err)
		}
	}
	workers[0].says("no valid certificate.*didn't provide a certificate")
	workers[0].says("no valid certificate.*unknown authority")
	if said := workers[0].stderr.String(); strings.Contains(said, "running") {
		t.Error("the worker worked for a stranger")
	}

	result := launch(t, folder, "sgg", briefRun, flag, "--certs sgg.pem --json --out out --reply-to 127.0.0.1:0").exits(0)
	replay, err := os.ReadFile(filepath.Join(folder, "out", "config.yaml"))
	if err != nil || strings.Contains(result+string(replay), "sgg.pem") || strings.Contains(string(replay), "127.0.0.1") {
		t.Errorf("%v; the settings for workers are in the result:\n%s\n%s", err, result, replay)
	}
}
