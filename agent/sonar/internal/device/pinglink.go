package device

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"

	"saraband/internal/hostname"
)

const (
	pingNack    = 2
	pingRequest = 6

	// pingTimeout is five times the protocol's time limit for an answer.
	pingTimeout = 250 * time.Millisecond
	pingTries   = 4
)

var errPingNoAnswer = errors.New("no answer; check the supply, the wires, and the baud rate or UDP bridge")

// A pingSetting has one message that sets it and one that reports it.
type pingSetting struct {
	name     string
	set, get uint16
}

// pingLink exchanges messages with a Ping device over a port or a socket.
type pingLink struct {
	io.ReadWriteCloser
	frames pingFrames
	buffer [4096]byte // holds any datagram
}

func dialPing(ctx context.Context, address string) (*pingLink, error) {
	conn, err := hostname.Dial(ctx, "udp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; check the address and the network", err)
	}
	return &pingLink{ReadWriteCloser: udpPort{conn}}, nil
}

// openPing opens the port and triggers the device's auto-baud, with a break and then 0x55 bytes.
func openPing(path string, baud int) (*pingLink, error) {
	const settle = 10 * time.Millisecond
	port, err := openSerial(path, baud)
	if err != nil {
		return nil, err
	}
	_ = port.Break(settle) // some adapters cannot send a break, and the default rate needs none
	time.Sleep(settle)
	if _, err := port.Write(bytes.Repeat([]byte{0x55}, 10)); err != nil {
		_ = port.Close() // the write's error says more
		return nil, linkError(err)
	}
	time.Sleep(settle)
	return &pingLink{ReadWriteCloser: port}, nil
}

func (l *pingLink) send(m pingMessage) error {
	if _, err := l.Write(m.frame()); err != nil {
		return linkError(err)
	}
	return nil
}

// get requests a message, and returns its payload of at least size bytes.
func (l *pingLink) get(ctx context.Context, id uint16, size int) ([]byte, error) {
	for try := 0; try < pingTries && ctx.Err() == nil; try++ {
		if err := l.send(pingMessage{pingRequest, le.AppendUint16(nil, id)}); err != nil {
			return nil, err
		}
		for end := time.Now().Add(pingTimeout); time.Now().Before(end) && ctx.Err() == nil; {
			m, ok := l.frames.next()
			switch {
			case !ok:
				n, err := l.Read(l.buffer[:])
				if err != nil {
					return nil, linkError(err)
				}
				l.frames.feed(l.buffer[:n])
			case m.id == id && len(m.payload) >= size:
				return m.payload, nil
			case m.id == pingNack && len(m.payload) >= 2:
				return nil, fmt.Errorf("it refused message %d, saying %.80q; check the model and settings",
					le.Uint16(m.payload), bytes.TrimRight(m.payload[2:], "\x00"))
			}
		}
	}
	return nil, errPingNoAnswer
}

// put writes a setting until it reads back, since not every firmware acknowledges writes. Only the
// start of the reply is compared, because the gain reads back wider than it is written.
func (l *pingLink) put(ctx context.Context, s pingSetting, value []byte) error {
	var held []byte
	for range pingTries {
		err := l.send(pingMessage{s.set, value})
		if err == nil {
			held, err = l.get(ctx, s.get, len(value))
		}
		if err != nil {
			return fmt.Errorf("set the %s: %w", s.name, err)
		}
		if bytes.HasPrefix(held, value) {
			return nil
		}
	}
	return fmt.Errorf("the %s was set to [% x] but reads back as [% .8x]; check the model, "+
		"and that no other program uses the device", s.name, value, held)
}

func (l *pingLink) has(ctx context.Context, s pingSetting, value []byte) (bool, error) {
	held, err := l.get(ctx, s.get, len(value))
	return bytes.HasPrefix(held, value), err
}

// ensure is put, unless the device already has the value.
func (l *pingLink) ensure(ctx context.Context, s pingSetting, value []byte) error {
	if has, err := l.has(ctx, s, value); has || err != nil {
		return err
	}
	return l.put(ctx, s, value)
}

// A Ping frame is "BR", the payload's length, the message id, a source and a
// destination, the payload, and the 16-bit sum of all those bytes.
const (
	pingStart        = "BR"
	pingHeader       = 8
	pingChecksumSize = 2
	pingMaxPayload   = 2048 // ten times the usual profile
)

var le = binary.LittleEndian

type pingMessage struct {
	id      uint16
	payload []byte
}

func (m pingMessage) frame() []byte {
	frame := le.AppendUint16([]byte(pingStart), uint16(len(m.payload)))
	frame = append(le.AppendUint16(frame, m.id), 0, 0)
	frame = append(frame, m.payload...)
	return le.AppendUint16(frame, pingChecksum(frame))
}

func pingChecksum(data []byte) (sum uint16) {
	for _, b := range data {
		sum += uint16(b)
	}
	return sum
}

// pingFrames parses messages from a stream that may also contain noise.
type pingFrames struct{ pending []byte }

func (f *pingFrames) feed(data []byte) { f.pending = append(f.pending, data...) }

// next returns the first complete message. It also searches beyond an incomplete frame, since noise
// can look like a header whose payload never arrives.
func (f *pingFrames) next() (pingMessage, bool) {
	keep := min(len(f.pending), 1) // the last byte may be a B
	for rest := f.pending; ; rest = rest[1:] {
		start := bytes.Index(rest, []byte(pingStart))
		if start < 0 {
			f.pending = f.pending[len(f.pending)-keep:]
			return pingMessage{}, false
		}
		rest = rest[start:]
		end := pingHeader
		if len(rest) >= pingHeader {
			end += int(le.Uint16(rest[2:]))
		}
		switch {
		case end > pingHeader+pingMaxPayload:
		case len(rest) < end+pingChecksumSize:
			keep = max(keep, len(rest))
		case pingChecksum(rest[:end]) == le.Uint16(rest[end:]):
			f.pending = rest[end+pingChecksumSize:]
			return pingMessage{le.Uint16(rest[4:]), rest[pingHeader:end]}, true
		}
	}
}
