package device

import (
	"bytes"
	"encoding/binary"
)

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
