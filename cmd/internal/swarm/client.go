package swarm

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"saraband/internal/input"
)

// A Server is a coordinator as a swarm sees it.
type Server struct {
	url   *url.URL
	token string
	http  *http.Client
}

// NewServer takes the address as https://HOST:PORT, or with http:// for an
// insecure server. A nil trust means the system's authorities.
func NewServer(address, token string, trust *tls.Config) (*Server, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || u.RawQuery != "" {
		// The address is not quoted, since it may hold a password.
		return nil, input.Errorf("--server: write the address as https://HOST:PORT")
	}
	return &Server{url: u, token: token, http: &http.Client{
		// No proxy, which the agents would not use either. No HTTP/2, which goes
		// on using a connection that a cut has left dead.
		Transport:     &http.Transport{TLSClientConfig: trust},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// renew returns an input error if trying again is unlikely to help.
func (s *Server) renew(ctx context.Context, said renewal) (answer share, err error) {
	body, err := json.Marshal(said)
	if err != nil {
		return answer, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url.JoinPath(Path).String(), bytes.NewReader(body))
	if err != nil {
		return answer, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+s.token)
	response, err := s.http.Do(request)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return answer, input.Errorf("%w; give the testbed's ca.crt with --ca, and use a name that its server goes by", err)
	} else if errors.Is(err, http.ErrSchemeMismatch) {
		return answer, input.Errorf("%w; an insecure server's address begins with http://", err)
	} else if err != nil {
		return answer, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		err = json.NewDecoder(response.Body).Decode(&answer)
		return answer, err
	}

	why := refusal{`check the address, and start "saraband serve" with --swarms`}
	_ = json.NewDecoder(response.Body).Decode(&why) // an unknown route has no such body
	err = fmt.Errorf("%s answers %s: %s", s.url, response.Status, why.Error)
	if response.StatusCode < http.StatusInternalServerError {
		err = input.Errorf("%w", err)
	}
	return answer, err
}
