local service(name, port=80) = { name: name, port: port, url: 'http://%s:%d' % [name, port] };
local base = { replicas: 2, labels+: { tier: 'web' }, total:: self.replicas * 3 };
{
  services: [service(name) for name in std.split('a,b,c', ',') if name != 'b'],
  scaled: base { replicas: super.replicas + 1, shown: self.total },
  digest: std.md5(std.manifestJsonEx($.services, '  ')),
  sorted: std.sort(std.map(function(x) std.pow(x, 2) % 7, std.range(1, 6))),
  parsed: std.parseJson('{"a": [1, 2.5, null, "x"]}'),
}
