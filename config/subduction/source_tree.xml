<?xml version="1.0" encoding="utf-8"?>
<!-- SYNTHETIC. How the interface breaks, and the slab's largest magnitude. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
  <logicTree logicTreeID="synthetic">
    <logicTreeBranchSet branchSetID="interface" uncertaintyType="sourceModel">
      <logicTreeBranch branchID="floating">
        <uncertaintyModel>interface_floating.xml slab_and_crust.xml</uncertaintyModel>
        <uncertaintyWeight>0.6</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="great">
        <uncertaintyModel>interface_great.xml slab_and_crust.xml</uncertaintyModel>
        <uncertaintyWeight>0.4</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
    <logicTreeBranchSet branchSetID="slab_magnitude" uncertaintyType="maxMagGRAbsolute" applyToSources="slab">
      <logicTreeBranch branchID="M7.25">
        <uncertaintyModel>7.25</uncertaintyModel>
        <uncertaintyWeight>0.3</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="M7.5">
        <uncertaintyModel>7.5</uncertaintyModel>
        <uncertaintyWeight>0.4</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="M8">
        <uncertaintyModel>8.0</uncertaintyModel>
        <uncertaintyWeight>0.3</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
  </logicTree>
</nrml>
