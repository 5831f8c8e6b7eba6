<instance format="XCSP3" type="CSP">
  <!-- solutions: 64 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <group>
      <sum>
        <list> %... </list>
        <condition> (ge,%0) </condition>
      </sum>
      <args> x[3] x[0..1] </args>
      <args> x[0] x[1..3] </args>
    </group>
  </constraints>
</instance>
