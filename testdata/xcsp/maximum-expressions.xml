<instance format="XCSP3" type="CSP">
  <!-- solutions: 30 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <maximum>
      <list> add(x[0],1) sub(x[1],x[2]) </list>
      <condition> (lt,3) </condition>
    </maximum>
  </constraints>
</instance>
