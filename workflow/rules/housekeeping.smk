# The rules that compute nothing: they archive and list finished builds, fetch missing files, and stop a faulty run.


rule archive:
    """Freezes every listed release under reports/archive/ID/rN/. That is no output, so Snakemake never removes it."""
    input:
        GRAPH.products(*PRODUCTS),
        "reports/index.html",
    log:
        "logs/archive.log",
    localrule: True
    params:
        job=GRAPH.job(),
    shell:
        command("housekeeping.archive")


rule index:
    """Lists every release and revision."""
    input:
        expand("reports/{release}/manifest.json", release=GRAPH.config.releases),
        lambda _: GRAPH.study.folder(GRAPH.study.root / "reports/archive").glob("*/r*/bagit.txt"),
    output:
        index_page="reports/index.html",
    log:
        "logs/index.log",
    localrule: True
    params:
        job=GRAPH.job(),
    shell:
        command("housekeeping.index")


rule confirm:
    """Asked for while a product is stale. It fails if Snakemake, without its records, saw no reason to rebuild it."""
    input:
        products=[path for path in PRODUCTS if "{extract}" not in path],
    output:
        temp(touch(".surveycells/{release}/confirmed.{run,[0-9a-f]+}")),
    log:
        ".surveycells/{release}/confirmed.{run}.log",
    localrule: True
    params:
        job=GRAPH.job(),
    shell:
        command("housekeeping.confirm")


rule refuse:
    """Stands in for the inputs of a release that cannot be built, and says why. Other releases may go on."""
    output:
        ".surveycells/{release}/refused",
    log:
        "logs/{release}/refuse.log",
    priority: 1
    localrule: True
    params:
        job=GRAPH.job(lambda wildcards: {"faults": GRAPH.faults(wildcards.release)}),
    shell:
        command("housekeeping.refuse")


if GRAPH.config.download and GRAPH.downloads:

    rule download:
        """Fetches a raw file that is missing."""
        output:
            raw="{file}",
        log:
            "logs/downloads/{file}.log",
        wildcard_constraints:
            file="|".join(map(re.escape, GRAPH.downloads)),
        localrule: True
        params:
            job=GRAPH.job(lambda wildcards: GRAPH.downloads[wildcards.file]),
        shell:
            command("housekeeping.download")
