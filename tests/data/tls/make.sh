#!/bin/sh
# Makes the certificates of the loopback feed. The root's key is thrown away, so it signs no others.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

touch index
cat >config <<END
[ca]
default_ca = own
[own]
database = index
new_certs_dir = .
serial = serial
default_md = sha256
policy = names
[names]
commonName = supplied
[root]
basicConstraints = critical,CA:true
keyUsage = critical,keyCertSign
[server]
subjectAltName = DNS:localhost
extendedKeyUsage = serverAuth
END

# `openssl ca` can set the first day, so the tests do not depend on the clock of the maker.
sign() {
    name=$1
    shift
    openssl req -newkey rsa:2048 -nodes -subj "/CN=nuget-migrate test $name" \
        -keyout "$name.key" -out "$name.csr"
    openssl ca -batch -notext -config config -rand_serial -extensions "$name" -keyfile root.key \
        -startdate 20200101000000Z -enddate 21200101000000Z -in "$name.csr" -out "$name.pem" "$@"
}
sign root -selfsign
sign server -cert root.pem
cp root.pem "$here"
openssl x509 -in server.pem -outform der -out "$here/server.der"
openssl pkcs8 -topk8 -nocrypt -in server.key -outform der -out "$here/server-key.der"
