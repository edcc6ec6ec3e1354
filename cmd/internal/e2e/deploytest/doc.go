// Package deploytest proves a release from end to end: its packages are
// installed, and deploy to containers that run real systemd and sshd. It needs
// Docker, so it has the build tag "deploy"; make test-deploy runs it.
package deploytest
