"""The Kubernetes manifests, as kubectl renders them, and the server as they would start it."""

import re
import shutil
import socket
import subprocess

import pytest
import yaml
from kubernetes import client as schemas

from tests.end_to_end.harness.calls import published
from tests.end_to_end.harness.certificates import Authority
from tests.end_to_end.harness.contract import ROOT
from tests.end_to_end.harness.server import clean_environment, run

# Debian 12's own kubectl is too old for these manifests, so the project cannot install one.
pytestmark = pytest.mark.skipif(not shutil.which("kubectl"), reason="needs kubectl 1.22 or newer")

PLAIN_TYPES = {"str": str, "int": int, "bool": bool, "object": (int, str)}
# The schemas are those of Kubernetes 1.22, where autoscaling/v2 still had the name v2beta2.
SCHEMA_PREFIXES = {"v1": "V1", "v2": "V2beta2"}


def check_schema(value, type_name, path):
    """Fails for a field that is unknown, missing or of the wrong type."""
    if match := re.fullmatch(r"list\[(.*)\]|dict\(str, (.*)\)", type_name):
        assert isinstance(value, list if match[1] else dict), path
        for key, item in enumerate(value) if match[1] else value.items():
            check_schema(item, match[1] or match[2], f"{path}[{key}]")
    elif type_name in PLAIN_TYPES:
        assert isinstance(value, PLAIN_TYPES[type_name]), path
    else:
        schema = getattr(schemas, type_name)
        names = {field: name for name, field in schema.attribute_map.items()}
        for field, item in value.items():
            assert field in names, f"{path}.{field}"
            check_schema(item, schema.openapi_types[names[field]], f"{path}.{field}")
        schema(**{names[field]: item for field, item in value.items()})


@pytest.fixture(scope="module", params=["single", "replicated"])
def resources(request, tmp_path_factory):
    # Some builds of kubectl ask the current cluster for its version first. They get a closed port of our own.
    home = tmp_path_factory.mktemp("kubectl")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        cluster = {"name": "none", "cluster": {"server": f"http://127.0.0.1:{closed.getsockname()[1]}"}}
        (home / "config").write_text(yaml.safe_dump({
            "clusters": [cluster], "contexts": [{"name": "none", "context": {"cluster": "none"}}],
            "current-context": "none"}))
        rendered = subprocess.run(["kubectl", "kustomize", ROOT / "deploy" / request.param], stdout=subprocess.PIPE,
                                  env=clean_environment(HOME=str(home), KUBECONFIG=str(home / "config")), check=True)
    return list(yaml.safe_load_all(rendered.stdout))


@pytest.fixture
def template(resources):
    return next(resource for resource in resources if resource["kind"] == "Deployment")["spec"]["template"]


def test_the_manifests_match_the_kubernetes_schemas(resources):
    for resource in resources:
        prefix = SCHEMA_PREFIXES[resource["apiVersion"].split("/")[-1]]
        check_schema(resource, prefix + resource["kind"], resource["kind"])


def test_every_selector_finds_the_pod(resources, template):
    for resource in resources:
        selector = resource["spec"].get("selector") or resource["spec"].get("podSelector")
        assert selector or resource["kind"] in ("HorizontalPodAutoscaler", "PersistentVolumeClaim")
        if selector:
            assert selector.get("matchLabels", selector) == template["metadata"]["labels"]


def test_the_pod_has_time_to_drain(template):
    (container,) = template["spec"]["containers"]
    pause = int(container["lifecycle"]["preStop"]["exec"]["command"][1])
    grace = next(entry["value"] for entry in container["env"] if entry["name"] == "HYDROSCHED_GRACE")
    assert template["spec"]["terminationGracePeriodSeconds"] == pause + int(grace.removesuffix("s")) + 15


def test_the_server_starts_with_the_pods_variables_and_passes_its_probes(template, postgres, serve, tmp_path):
    (container,) = template["spec"]["containers"]
    authority = Authority(tmp_path / "authority")
    certificate, key = authority.issue("server")
    secrets = {"hydrosched-tls": {"tls.crt": certificate.read_text(), "tls.key": key.read_text()},
               "hydrosched-tokens": {"tokens": "ems token-of-ems\n"},
               "hydrosched-postgres": {"url": postgres.new_database()}}
    variables = {}
    for entry in container["env"]:
        source = entry.get("valueFrom", {}).get("secretKeyRef")
        variables[entry["name"]] = secrets[source["name"]][source["key"]] if source else entry["value"]
    assert set(variables) <= set(re.findall(r"HYDROSCHED_\w+", run("hydrosched-server", "--help").stdout))

    # The volumes move into a temporary folder.
    volumes = {volume["name"]: volume for volume in template["spec"]["volumes"]}
    for mount in container["volumeMounts"]:
        folder = tmp_path / mount["name"]
        folder.mkdir()
        for name, text in secrets.get(volumes[mount["name"]].get("secret", {}).get("secretName"), {}).items():
            (folder / name).write_text(text)
        variables = {name: value.replace(mount["mountPath"], str(folder)) for name, value in variables.items()}
    assert variables["HYDROSCHED_STORE"].startswith((f"sqlite:{tmp_path}", "postgresql:"))

    # The pod's own addresses pass the check for protection, which comes before the store's.
    assert "--store" in run("hydrosched-server", "--store", "none", **variables).stderr
    ports = {port["name"]: str(port["containerPort"]) for port in container["ports"]}
    assert ports == {"grpc": variables.pop("HYDROSCHED_LISTEN").split(":")[1],
                     "http": variables.pop("HYDROSCHED_HTTP_LISTEN").split(":")[1]}

    server = serve(*container.get("args", []), variables=variables)
    for probe in "startupProbe", "livenessProbe", "readinessProbe":
        assert container[probe]["httpGet"]["port"] == "http"
        assert server.http(container[probe]["httpGet"]["path"])[0] == 200
    assert server.connect("token-of-ems", authority.credentials()).solve(published()).HasField("schedule")
