# What users ask for by name, besides `all`.


rule medians:
    input:
        files.target("medians"),


rule maps:
    input:
        files.target("maps"),


rule damage:
    input:
        files.target("damage"),


rule subset:
    input:
        files.target("subset"),


rule intact:
    input:
        files.target("intact"),


rule closures:
    input:
        files.target("closures"),


rule variogram:
    input:
        files.target("variogram"),


rule opensha_sites:
    input:
        files.target("opensha_sites"),


rule hazard:
    input:
        files.target("hazard"),


rule ground_failure:
    input:
        files.target("ground_failure"),


rule retrofit:
    input:
        files.target("retrofit"),


rule recovery:
    input:
        files.target("recovery"),


rule sweep:
    input:
        files.target("sweep"),


rule papers:
    input:
        files.target("papers"),


rule checks:
    input:
        files.target("checks"),
