"""Runs a Python module with no network but loopback: offline.py SCHEMAS MODULE ARGUMENT...

The STAC tools fetch schemas, and open every link that they meet. Schemas come from the folder, each under the path
that its URL spells. Any other host is refused before its name is looked up, and is printed.
"""
import os, runpy, socket, sys, urllib.request, urllib.response
from urllib.parse import urlsplit

import urllib3

schemas, module = sys.argv[1:3]
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[name]


def only_loopback(event, args):
    host = None
    if event == "socket.getaddrinfo":
        host = args[0]
    elif event == "socket.connect":
        host = args[1][0]
    if host not in (None, "127.0.0.1"):
        print(f"Refused to reach {host}")
        raise socket.gaierror(f"{host} is not loopback")


def schema_at(url):
    parts = urlsplit(url)
    path = os.path.join(schemas, parts.netloc + parts.path)
    return open(path, "rb") if os.path.isfile(path) else None


class LocalSchemas(urllib.request.HTTPSHandler):
    def https_open(self, request):
        file = schema_at(request.full_url)
        if not file:
            return super().https_open(request)
        response = urllib.response.addinfourl(file, {}, request.full_url, 200)
        response.msg = "OK"
        return response


def local_first(urlopen):
    def opened(pool, method, url, *args, **options):
        file = schema_at(f"//{pool.host}{url}")
        if not file:
            return urlopen(pool, method, url, *args, **options)
        return urllib3.HTTPResponse(file, status=200, preload_content=options.get("preload_content", True))

    return opened


sys.addaudithook(only_loopback)
urllib.request.install_opener(urllib.request.build_opener(LocalSchemas))
urllib3.HTTPSConnectionPool.urlopen = local_first(urllib3.HTTPSConnectionPool.urlopen)
sys.argv = sys.argv[2:]
runpy.run_module(module, run_name="__main__")
