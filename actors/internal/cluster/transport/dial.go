package transport

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"sync/atomic"

	protoremote "github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// Proto.Actor keeps one connection for each address, and for seconds after that has failed drops
// whatever is sent there. So it is given a connection's id as the address: each connection then has a
// connection of its own, and nothing that a peer wrote is read by gRPC as a target.
const routePrefix = "passthrough:///"

func routeOf(conn string) string { return routePrefix + conn }
func connOf(route string) string { return strings.TrimPrefix(route, routePrefix) }

// isConnID accepts what rand.Text makes.
func isConnID(id string) bool {
	return id != "" && len(id) <= 64 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

func (e *Endpoint) dialOptions(dial func(context.Context, string) (net.Conn, error)) []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithContextDialer(dial), grpc.WithNoProxy(),
		grpc.WithTransportCredentials(e.security.credentials()), grpc.WithAuthority(memberName),
		grpc.WithStreamInterceptor(func(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string,
			open grpc.Streamer, options ...grpc.CallOption,
		) (grpc.ClientStream, error) {
			return open(metadata.AppendToOutgoingContext(ctx, buildHeader, e.build, connHeader, connOf(conn.Target())), desc, conn, method, options...)
		}),
	}
}

func (e *Endpoint) dial(ctx context.Context, address Address) (net.Conn, error) {
	if err := e.security.Allows(address); err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address.String())
}

// dialRoute opens a socket that closes with its Conn, which frees a writer stuck on a frozen peer.
func (e *Endpoint) dialRoute(ctx context.Context, id string) (net.Conn, error) {
	conn := e.conn(id)
	if conn == nil {
		return nil, errHungUp
	}
	socket, err := e.dial(ctx, conn.peer)
	if err == nil {
		context.AfterFunc(conn.ctx, func() { _ = socket.Close() })
	}
	return socket, err
}

// shakeHands makes Proto.Actor's own greeting, because Proto.Actor would not say why it failed.
// It returns this machine's address as the peer saw it.
func (e *Endpoint) shakeHands(ctx context.Context, address Address) (facing string, err error) {
	ctx, cancel := context.WithTimeout(ctx, Silence)
	defer cancel()
	raw, err := e.dial(ctx, address)
	if err != nil {
		return "", plainly(err)
	}
	defer raw.Close()
	var used atomic.Bool
	conn, err := grpc.NewClient(routeOf("greeting"), e.dialOptions(func(context.Context, string) (net.Conn, error) {
		if used.Swap(true) {
			return nil, errBroken
		}
		return raw, nil
	})...)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	stream, err := protoremote.NewRemotingClient(conn).Receive(ctx)
	if err == nil {
		// If sending fails, receiving says why.
		_ = stream.Send(&protoremote.RemoteMessage{MessageType: &protoremote.RemoteMessage_ConnectRequest{
			ConnectRequest: &protoremote.ConnectRequest{ConnectionType: &protoremote.ConnectRequest_ServerConnection{
				ServerConnection: &protoremote.ServerConnection{},
			}},
		}})
		_, err = stream.Recv()
	}
	return raw.LocalAddr().(*net.TCPAddr).IP.String(), e.explain(err)
}

func (e *Endpoint) explain(err error) error {
	switch refusal := status.Convert(err); {
	case err == nil:
		return nil
	case refusal.Code() == codes.FailedPrecondition:
		return errors.New(refusal.Message())
	case refusal.Code() == codes.DeadlineExceeded:
		return silentFor(Silence)
	case e.security.tls == nil:
		return errors.New("it hung up; if it is an sgg worker with --certs, give the same file here")
	default:
		return fmt.Errorf("the TLS handshake failed; give both ends the same --certs file (%s)", refusal.Message())
	}
}

// plainly leaves out the address and the system call, which the caller says better.
func plainly(err error) error {
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		return call.Err
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return errors.New(lookup.Err)
	}
	return err
}
